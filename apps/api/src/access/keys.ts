import { hash, randomBytes } from 'node:crypto';
import type { Store } from '@whocould/storage';

export function newKey(): string {
  return `wc_${randomBytes(24).toString('base64url')}`;
}

function digestOf(key: string): string {
  return hash('sha256', key, 'base64url');
}

/** Knows the admin key by its digest. Comparing digests tells an attacker nothing by its timing. */
export class Keys {
  private constructor(private readonly adminDigest: string) {}

  /** A configured key replaces a generated one. `show` is called only when one is generated. */
  static async open(
    store: Store,
    configured: string | undefined,
    show: (key: string) => void,
  ): Promise<Keys> {
    if (configured !== undefined) return new Keys(digestOf(configured));
    const key = newKey();
    const record = { id: 'first-start', digest: digestOf(key), createdAt: store.clock() };
    const { digest } = await store.keys.addIfAbsent(record);
    if (digest === record.digest) show(key);
    return new Keys(digest);
  }

  accepts(key: string): boolean {
    return digestOf(key) === this.adminDigest;
  }
}
