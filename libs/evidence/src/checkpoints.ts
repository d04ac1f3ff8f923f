import { createPublicKey, type KeyObject } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { quoted } from '@whocould/domain';
import {
  checkedTexts,
  type QuestionSpec,
  type RawParameters,
  Tenants,
  wholeNumber,
} from '@whocould/queries';
import { canonicalEntry, leafHash, Store } from '@whocould/storage';
import { claimOf, originOf, PublicKey, signedNote } from './note';
import { provesConsistency } from './proofs';
import { tampered } from './tampered';

export const INCLUSION: QuestionSpec = {
  summary: 'The proof that an entry is in the tree',
  required: ['position'],
  optional: ['size'],
};
export const CONSISTENCY: QuestionSpec = {
  summary: 'The proof that the tree extends an earlier one',
  required: ['earlierSize'],
  optional: ['size'],
};

/** Hashes are in base64. */
export interface SignedCheckpoint {
  readonly size: number;
  readonly root: string;
  readonly note: string;
  readonly publicKey: string;
}

export interface Proof {
  readonly size: number;
  readonly root: string;
  readonly proof: string[];
}

export const inBase64 = (hash: Buffer): string => hash.toString('base64');

/** Signs and proves the state of a tenant's tree. */
export const SIGNING_KEY = Symbol('SIGNING_KEY');

@Injectable()
export class Checkpoints {
  readonly publicKey: PublicKey;

  constructor(
    private readonly store: Store,
    @Inject(SIGNING_KEY) private readonly privateKey: KeyObject,
  ) {
    this.publicKey = new PublicKey(createPublicKey(privateKey));
  }

  /** Never signs a history that departs from the last one signed. */
  async sign(tenant: string): Promise<SignedCheckpoint> {
    const { trees } = this.store;
    const last = await trees.lastNote(tenant);
    const size = await sizeOfTree(this.store, tenant);
    const root = await trees.read(tenant, async (tree) => {
      const [now, before] = [await tree.root(size), last && claimOf(last.note)];
      if (!last) return now;
      if (
        before &&
        before.size <= size &&
        provesConsistency(
          before,
          { size, root: now },
          await tree.consistencyProof(before.size, size),
        )
      )
        return now;
      throw tampered(
        `The log of ${quoted(tenant)} does not extend its last signed checkpoint. Run \`whocould verify\`.`,
      );
    });
    const note = signedNote({ origin: originOf(tenant), size, root }, this.privateKey);
    if (last?.size !== size) await trees.addNote(tenant, { size, note });
    return { size, root: inBase64(root), note, publicKey: this.publicKey.toString() };
  }

  async inclusion(
    tenant: string,
    raw: RawParameters,
  ): Promise<Proof & { position: number; entry: string; leafHash: string }> {
    const [given, size] = await this.parse(tenant, INCLUSION, raw);
    const position = wholeNumber('position', given.position, 1, size) ?? size;
    const [entry = ''] = (await this.store.log.pick(tenant, [position])).map(canonicalEntry);
    return this.store.trees.read(tenant, async (tree) => ({
      position,
      entry,
      leafHash: inBase64(leafHash(entry)),
      size,
      root: inBase64(await tree.root(size)),
      proof: (await tree.inclusionProof(position, size)).map(inBase64),
    }));
  }

  async consistency(
    tenant: string,
    raw: RawParameters,
  ): Promise<Proof & { earlierSize: number; earlierRoot: string }> {
    const [given, size] = await this.parse(tenant, CONSISTENCY, raw);
    const earlierSize = wholeNumber('earlierSize', given.earlierSize, 1, size) ?? size;
    return this.store.trees.read(tenant, async (tree) => ({
      earlierSize,
      earlierRoot: inBase64(await tree.root(earlierSize)),
      size,
      root: inBase64(await tree.root(size)),
      proof: (await tree.consistencyProof(earlierSize, size)).map(inBase64),
    }));
  }

  private async parse(
    tenant: string,
    spec: QuestionSpec,
    raw: RawParameters,
  ): Promise<[ReturnType<typeof checkedTexts>, size: number]> {
    const [given, latest] = [checkedTexts(spec, raw), await sizeOfTree(this.store, tenant)];
    return [given, wholeNumber('size', given.size, 1, latest) ?? latest];
  }
}

/** The end of the log, once the tree has reached it. */
export async function sizeOfTree(
  { log, trees, clock }: Pick<Store, 'log' | 'trees' | 'clock'>,
  tenant: string,
): Promise<number> {
  const head = await new Tenants({ log }).headOf(tenant);
  // A log that is kept elsewhere brings its index, and with it the tree, up to date for this call.
  if ((await trees.read(tenant, ({ tiles }) => tiles.size())) < head)
    await log.positionAt(tenant, clock());
  return head;
}
