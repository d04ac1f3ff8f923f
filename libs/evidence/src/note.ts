// C2SP checkpoints and signed notes, with Ed25519.
import { createPublicKey, hash, type KeyObject, sign, verify } from 'node:crypto';
import { LedgerError } from '@whocould/domain';
import type { TreeHead } from './proofs';
import { tamperedError } from './tampered';

const KEY_NAME = 'whocould';
const ED25519 = Buffer.of(1);
const KEY_ID_BYTES = 4;

export interface Checkpoint extends TreeHead {
  readonly origin: string;
}

export function originOf(tenant: string): string {
  return `${KEY_NAME}/${encodeURIComponent(tenant)}`;
}

export class PublicKey {
  readonly id: Buffer;
  private readonly typed: Buffer;

  constructor(
    private readonly key: KeyObject,
    readonly name = KEY_NAME,
  ) {
    this.typed = Buffer.concat([
      ED25519,
      Buffer.from(key.export({ format: 'jwk' }).x ?? '', 'base64url'),
    ]);
    this.id = hash(
      'sha256',
      Buffer.concat([Buffer.from(`${name}\n`), this.typed]),
      'buffer',
    ).subarray(0, KEY_ID_BYTES);
  }

  /** Reads what `toString` writes, or PEM. */
  static parse(text: string): PublicKey {
    try {
      const [, name, id, encoded = ''] = /^([^+\s]+)\+([\da-f]{8})\+(\S+)$/.exec(text.trim()) ?? [];
      const x = Buffer.from(encoded, 'base64').subarray(1).toString('base64url');
      const key = createPublicKey(
        name ? { key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' } : text,
      );
      const parsed = new PublicKey(key, name);
      if (key.asymmetricKeyType === 'ed25519' && (!name || parsed.id.toString('hex') === id))
        return parsed;
    } catch {
      // Refused below.
    }
    throw new LedgerError(
      'invalid-request',
      'That is neither a public key, as `whocould checkpoint --public-key` prints it, nor a file with one.',
    );
  }

  toString(): string {
    return `${this.name}+${this.id.toString('hex')}+${this.typed.toString('base64')}`;
  }

  hasSigned(note: string): boolean {
    const split = note.lastIndexOf('\n\n') + 1;
    const prefix = `— ${this.name} `;
    return note
      .slice(split)
      .split('\n')
      .some((line) => {
        const bytes = Buffer.from(
          line.startsWith(prefix) ? line.slice(prefix.length) : '',
          'base64',
        );
        return (
          bytes.subarray(0, KEY_ID_BYTES).equals(this.id) &&
          verify(null, Buffer.from(note.slice(0, split)), this.key, bytes.subarray(KEY_ID_BYTES))
        );
      });
  }
}

export function signNote({ origin, size, root }: Checkpoint, privateKey: KeyObject): string {
  return signText(`${origin}\n${size}\n${root.toString('base64')}\n`, privateKey);
}

/** Makes a signed note of any text that ends with a line break. */
export function signText(text: string, privateKey: KeyObject): string {
  const { name, id } = new PublicKey(createPublicKey(privateKey));
  return `${text}\n— ${name} ${Buffer.concat([id, sign(null, Buffer.from(text), privateKey)]).toString('base64')}\n`;
}

/** Parses a note without checking its signature. */
export function parseNote(note: string): Checkpoint | undefined {
  const [, origin, size, root = ''] = /^(.+)\n(0|[1-9]\d{0,14})\n([\w+/]{43}=)\n/.exec(note) ?? [];
  return origin === undefined
    ? undefined
    : { origin, size: Number(size), root: Buffer.from(root, 'base64') };
}

/** Returns the note's checkpoint if one of the keys signed it. `what` names the note in error messages. */
export function verifyNote(
  note: string,
  keys: readonly PublicKey[],
  what: string,
  tenant?: string,
): Checkpoint {
  const claim = parseNote(note);
  if (!claim) throw tamperedError(`${what} is not a checkpoint.`);
  if (tenant !== undefined && claim.origin !== originOf(tenant))
    throw tamperedError(`${what} is another tenant's.`);
  if (keys.some((key) => key.hasSigned(note))) return claim;
  throw tamperedError(`${what} was changed, or signed with a key other than those given.`);
}
