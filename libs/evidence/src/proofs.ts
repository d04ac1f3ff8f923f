// Verifies RFC 9162 Merkle proofs.
import { HASH_BYTES, nodeHash, leftSubtreeSize } from '@whocould/storage';

export interface TreeHead {
  readonly size: number;
  readonly root: Buffer;
}

const areHashes = (hashes: readonly Buffer[]): boolean =>
  hashes.every(({ length }) => length === HASH_BYTES);

/** For each step down from the root, whether it goes left. Stops at the subtree that `isTarget` accepts. */
function pathFromRoot(
  size: number,
  count: number,
  isTarget: (from: number, to: number) => boolean,
): boolean[] {
  const turns: boolean[] = [];
  let from = 0;
  let to = size;
  for (; !isTarget(from, to);) {
    const middle = from + leftSubtreeSize(to - from);
    turns.push(count <= middle);
    [from, to] = count <= middle ? [from, middle] : [middle, to];
  }
  return turns;
}

/** `index` counts from 0. */
export function isValidInclusionProof(
  leaf: Buffer,
  index: number,
  proof: readonly Buffer[],
  { size, root }: TreeHead,
): boolean {
  if (
    ![index, size].every(Number.isSafeInteger) ||
    index < 0 ||
    index >= size ||
    !areHashes([leaf, ...proof])
  )
    return false;
  const turns = pathFromRoot(size, index + 1, (from, to) => to - from === 1).reverse();
  const computedRoot = proof.reduce(
    (hash, sibling, step) => (turns[step] ? nodeHash(hash, sibling) : nodeHash(sibling, hash)),
    leaf,
  );
  return turns.length === proof.length && computedRoot.equals(root);
}

export function isValidConsistencyProof(
  earlier: TreeHead,
  later: TreeHead,
  proof: readonly Buffer[],
): boolean {
  if (
    ![earlier.size, later.size].every(Number.isSafeInteger) ||
    earlier.size < 1 ||
    earlier.size > later.size
  )
    return false;
  if (earlier.size === later.size) return proof.length === 0 && earlier.root.equals(later.root);
  const turns = pathFromRoot(
    later.size,
    earlier.size,
    (_from, to) => to === earlier.size,
  ).reverse();
  const [start, ...siblings] = turns.every(Boolean) ? [earlier.root, ...proof] : proof;
  if (!start || siblings.length !== turns.length || !areHashes([start, ...siblings])) return false;
  let old = start;
  let all = start;
  siblings.forEach((sibling, step) => {
    [old, all] = turns[step]
      ? [old, nodeHash(all, sibling)]
      : [nodeHash(sibling, old), nodeHash(sibling, all)];
  });
  return old.equals(earlier.root) && all.equals(later.root);
}
