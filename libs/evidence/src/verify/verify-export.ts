import { type ErasureSummary, IncrementalRoot, RedactionAudit } from '@whocould/storage';
import { verifyNote, type PublicKey } from '../note';
import { tamperedError } from '../tampered';

/** Checks offline that an export begins with exactly the entries that a checkpoint signed. */
export async function verifyExport(
  lines: AsyncIterable<string>,
  note: string,
  keys: readonly PublicKey[],
): Promise<{ entries: number; signedTo: number; erasures?: ErasureSummary[] }> {
  const { size, root } = verifyNote(note, keys, 'The checkpoint');
  const running = new IncrementalRoot();
  const audit = new RedactionAudit(tamperedError);
  let entries = 0;
  for await (const line of lines) {
    const leaf = audit.add(line);
    if (++entries > size) continue;
    if (!line.slice(-70).includes(`,"position":${entries},"recordedAt":`))
      throw tamperedError(`Position ${entries} is missing from the export, or out of place.`);
    running.add(leaf);
  }
  if (entries < size)
    throw tamperedError(
      `Position ${entries + 1} is missing: the export ends at ${entries}, and the checkpoint at ${size}.`,
    );
  if (!running.root.equals(root))
    throw tamperedError(
      `The first ${size} entries of the export are not those that the checkpoint signed.`,
    );
  const erasures = audit.finish();
  return { entries, signedTo: size, ...(erasures.length > 0 && { erasures }) };
}
