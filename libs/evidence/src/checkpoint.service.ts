import { createPublicKey, type KeyObject } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { quote } from '@whocould/domain';
import {
  validateParameters,
  type QuestionSpec,
  type RawParameters,
  TenantsService,
  parseWholeNumber,
} from '@whocould/queries';
import { toCanonicalEntry, leafHash, Store } from '@whocould/storage';
import { parseNote, originOf, PublicKey, signNote, signText } from './note';
import { isValidConsistencyProof } from './proofs';
import { tamperedError } from './tampered';

export const INCLUSION_PROOF_SPEC: QuestionSpec = {
  summary: 'The proof that an entry is in the tree',
  required: ['position'],
  optional: ['size'],
};
export const CONSISTENCY_PROOF_SPEC: QuestionSpec = {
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

export interface MerkleProof {
  readonly size: number;
  readonly root: string;
  readonly proof: string[];
}

export const toBase64 = (hash: Buffer): string => hash.toString('base64');

/** Injection token for the private key that signs checkpoints. */
export const SIGNING_KEY = Symbol('SIGNING_KEY');

@Injectable()
export class CheckpointService {
  readonly publicKey: PublicKey;

  constructor(
    private readonly store: Store,
    @Inject(SIGNING_KEY) private readonly privateKey: KeyObject,
  ) {
    this.publicKey = new PublicKey(createPublicKey(privateKey));
  }

  /** Refuses to sign a tree that does not extend the last signed checkpoint. */
  async sign(tenant: string): Promise<SignedCheckpoint> {
    const { trees } = this.store;
    const last = await trees.lastNote(tenant);
    const size = await syncTreeSize(this.store, tenant);
    const root = await trees.read(tenant, async (tree) => {
      const now = await tree.root(size);
      const before = last && parseNote(last.note);
      if (!last) return now;
      if (
        before &&
        before.size <= size &&
        isValidConsistencyProof(
          before,
          { size, root: now },
          await tree.consistencyProof(before.size, size),
        )
      )
        return now;
      throw tamperedError(
        `The log of ${quote(tenant)} does not extend its last signed checkpoint. Run \`whocould verify\`.`,
      );
    });
    const note = signNote({ origin: originOf(tenant), size, root }, this.privateKey);
    if (last?.size !== size) await trees.addNote(tenant, { size, note });
    return { size, root: toBase64(root), note, publicKey: this.publicKey.toString() };
  }

  /** Signs a statement other than a checkpoint. Its first line must say what it is. */
  signText(text: string): string {
    return signText(text, this.privateKey);
  }

  async proveInclusion(
    tenant: string,
    raw: RawParameters,
  ): Promise<MerkleProof & { position: number; entry: string; leafHash: string }> {
    const [given, size] = await this.parse(tenant, INCLUSION_PROOF_SPEC, raw);
    const position = parseWholeNumber('position', given.position, 1, size) ?? size;
    const [stored] = await this.store.log.pick(tenant, [position]);
    const entry = stored ? toCanonicalEntry(stored) : '';
    return this.store.trees.read(tenant, async (tree) => ({
      position,
      entry,
      leafHash: stored?.originalLeaf ?? toBase64(leafHash(entry)),
      size,
      root: toBase64(await tree.root(size)),
      proof: (await tree.inclusionProof(position, size)).map(toBase64),
    }));
  }

  async proveConsistency(
    tenant: string,
    raw: RawParameters,
  ): Promise<MerkleProof & { earlierSize: number; earlierRoot: string }> {
    const [given, size] = await this.parse(tenant, CONSISTENCY_PROOF_SPEC, raw);
    const earlierSize = parseWholeNumber('earlierSize', given.earlierSize, 1, size) ?? size;
    return this.store.trees.read(tenant, async (tree) => ({
      earlierSize,
      earlierRoot: toBase64(await tree.root(earlierSize)),
      size,
      root: toBase64(await tree.root(size)),
      proof: (await tree.consistencyProof(earlierSize, size)).map(toBase64),
    }));
  }

  private async parse(
    tenant: string,
    spec: QuestionSpec,
    raw: RawParameters,
  ): Promise<[ReturnType<typeof validateParameters>, size: number]> {
    const given = validateParameters(spec, raw);
    const latest = await syncTreeSize(this.store, tenant);
    return [given, parseWholeNumber('size', given.size, 1, latest) ?? latest];
  }
}

/** Brings the Merkle tree up to date with the log, and returns its size. */
export async function syncTreeSize(
  { log, trees, clock }: Pick<Store, 'log' | 'trees' | 'clock'>,
  tenant: string,
): Promise<number> {
  const head = await new TenantsService({ log }).requireHead(tenant);
  // With an external log, this call updates the log's index and so the tree.
  if ((await trees.read(tenant, ({ tiles }) => tiles.size())) < head)
    await log.positionAt(tenant, clock());
  return head;
}
