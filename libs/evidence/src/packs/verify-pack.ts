import { formatList, LedgerError } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { packSpec, validateParameters } from '@whocould/queries';
import type { ErasureSummary } from '@whocould/storage';
import { type PublicKey, verifyNote } from '../note';
import { EntryVerifier } from '../proven-entries';
import { tamperedError } from '../tampered';
import { findRelevantCorrections } from './corrections';
import type { Pack } from './pack';
import { validatePack } from './pack.dto';
import { replayPack } from './replay';

/** `replayed` is the full answer, recomputed from the entries. The prose in the pack's answer is not checked. */
export type VerifiedPack = Pack & {
  readonly replayed: Pack['answer'];
  readonly redactedBy: readonly ErasureSummary[];
};

/** Checks, with nothing but the pack and a key, that its entries were recorded and give its answer. */
export async function verifyPack(
  value: unknown,
  keys: readonly PublicKey[],
  catalog: EventCatalog,
): Promise<VerifiedPack> {
  const pack = await validatePack(value);
  validateParameters(packSpec(pack.question.name), pack.question.parameters);
  const checkpoint = verifyNote(pack.checkpoint, keys, "The pack's checkpoint", pack.tenant);
  const verifier = new EntryVerifier(checkpoint);
  const entries = pack.entries.map((each) => verifier.verify(each));
  for (const each of pack.erasures ?? []) verifier.verify(each);
  const erasures = verifier.finish();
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
  if (mismatchedFields.length === 0) return { ...pack, replayed: answer, redactedBy: erasures };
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
