import { leafHash, RunningRoot } from '@whocould/storage';
import { openNote, type PublicKey } from '../note';
import { tampered } from '../tampered';

/** Checks offline that an export begins with exactly the entries that a checkpoint signed. */
export async function verifyExport(
  lines: AsyncIterable<string>,
  note: string,
  keys: readonly PublicKey[],
): Promise<{ entries: number; signedTo: number }> {
  const [{ size, root }, running] = [openNote(note, keys, 'The checkpoint'), new RunningRoot()];
  let entries = 0;
  for await (const line of lines) {
    if (++entries > size) continue;
    if (!line.slice(-70).includes(`,"position":${entries},"recordedAt":`))
      throw tampered(`Position ${entries} is missing from the export, or out of place.`);
    running.add(leafHash(line));
  }
  if (entries < size)
    throw tampered(
      `Position ${entries + 1} is missing: the export ends at ${entries}, and the checkpoint at ${size}.`,
    );
  if (!running.root.equals(root))
    throw tampered(
      `The first ${size} entries of the export are not those that the checkpoint signed.`,
    );
  return { entries, signedTo: size };
}
