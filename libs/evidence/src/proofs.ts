// The verification of RFC 9162 proofs.
import { HASH_BYTES, nodeHash, splitOf } from '@whocould/storage';

export interface TreeHead {
  readonly size: number;
  readonly root: Buffer;
}

const areHashes = (hashes: readonly Buffer[]): boolean =>
  hashes.every(({ length }) => length === HASH_BYTES);

/** For each step from the root down, whether it goes left. The walk ends where `isThere` says so. */
function descent(
  size: number,
  count: number,
  isThere: (from: number, to: number) => boolean,
): boolean[] {
  const turns: boolean[] = [];
  for (let [from, to] = [0, size]; !isThere(from, to);) {
    const middle = from + splitOf(to - from);
    turns.push(count <= middle);
    [from, to] = count <= middle ? [from, middle] : [middle, to];
  }
  return turns;
}

/** `index` counts from 0. */
export function provesInclusion(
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
  const turns = descent(size, index + 1, (from, to) => to - from === 1).reverse();
  const climbed = proof.reduce(
    (hash, sibling, step) => (turns[step] ? nodeHash(hash, sibling) : nodeHash(sibling, hash)),
    leaf,
  );
  return turns.length === proof.length && climbed.equals(root);
}

export function provesConsistency(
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
  const turns = descent(later.size, earlier.size, (_from, to) => to === earlier.size).reverse();
  const [start, ...siblings] = turns.every(Boolean) ? [earlier.root, ...proof] : proof;
  if (!start || siblings.length !== turns.length || !areHashes([start, ...siblings])) return false;
  let [old, all] = [start, start];
  siblings.forEach((sibling, step) => {
    [old, all] = turns[step]
      ? [old, nodeHash(all, sibling)]
      : [nodeHash(sibling, old), nodeHash(sibling, all)];
  });
  return old.equals(earlier.root) && all.equals(later.root);
}
