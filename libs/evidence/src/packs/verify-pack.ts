import { formatList, LedgerError } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { packSpec, validateParameters } from '@whocould/queries';
import { leafHash, type LogEntry } from '@whocould/storage';
import { type Checkpoint, type PublicKey, verifyNote } from '../note';
import { isValidInclusionProof } from '../proofs';
import { tamperedError } from '../tampered';
import { findRelevantCorrections } from './corrections';
import type { Pack } from './pack';
import { validatePack } from './pack.dto';
import { replayPack } from './replay';

/** `replayed` is the full answer, recomputed from the entries. The prose in the pack's answer is not checked. */
export type VerifiedPack = Pack & { readonly replayed: Pack['answer'] };

/** Checks, with nothing but the pack and a key, that its entries were recorded and give its answer. */
export async function verifyPack(
  value: unknown,
  keys: readonly PublicKey[],
  catalog: EventCatalog,
): Promise<VerifiedPack> {
  const pack = await validatePack(value);
  validateParameters(packSpec(pack.question.name), pack.question.parameters);
  const checkpoint = verifyNote(pack.checkpoint, keys, "The pack's checkpoint", pack.tenant);
  const entries = pack.entries.map((item, index) => verifyEntry(item, index, checkpoint));
  const positions = [
    0,
    ...entries.map(({ position }) => position),
    pack.answer.position + 1,
    checkpoint.size + 2,
  ];
  if (
    (entries.length === 0 && pack.answer.position > 0) ||
    positions.some((position, index) => position <= (positions[index - 1] ?? -1))
  ) {
    throw tamperedError(
      "The pack's entries are absent, out of order, or later than its answer or its checkpoint.",
    );
  }
  const corrections = (): string[] =>
    findRelevantCorrections(
      pack,
      entries.map(({ event }): unknown => JSON.parse(event)),
      catalog.parser,
    );
  const { answer, mismatchedFields } = await replayPack(pack, entries, catalog).catch(
    (error: unknown) => {
      throw error instanceof LedgerError
        ? mismatchError(
            corrections(),
            `The pack's entries do not answer its question. ${error.message}`,
          )
        : error;
    },
  );
  if (mismatchedFields.length === 0) return { ...pack, replayed: answer };
  const now = 'decision' in answer ? ` They give ${answer.decision}.` : '';
  throw mismatchError(
    corrections(),
    `The pack's entries do not give its answer: they differ in ${formatList(mismatchedFields, 'and')}.${now}`,
  );
}

function mismatchError(corrections: readonly string[], difference: string): LedgerError {
  if (corrections.length === 0) return tamperedError(difference);
  return new LedgerError(
    'pack-outdated',
    `The pack's proofs hold, and its events were recorded as it has them. But it was made by an earlier release, and a rule that bears on it has been corrected since: ${corrections.join('; ')}. ${difference} Make the pack again.`,
  );
}

/** Returns the entry if its proof leads to the checkpoint's root. */
export function verifyEntry(
  { entry, proof }: Pack['entries'][number],
  index: number,
  checkpoint: Checkpoint,
): LogEntry {
  const position = Number(/,"position":(\d+),"recordedAt":"[^"]*"}$/.exec(entry.slice(-80))?.[1]);
  if (
    !isValidInclusionProof(
      leafHash(entry),
      position - 1,
      proof.map((hash) => Buffer.from(hash, 'base64')),
      checkpoint,
    )
  ) {
    throw tamperedError(
      `${position ? `Position ${position}` : `Entry ${index + 1} of the pack`} is not in the signed tree as the pack has it.`,
    );
  }
  const { event, recordedAt } = JSON.parse(entry) as { event: unknown; recordedAt: string };
  return { event: JSON.stringify(event), position, recordedAt: Date.parse(recordedAt) };
}
