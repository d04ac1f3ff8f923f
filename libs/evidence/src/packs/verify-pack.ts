import { isJson, LedgerError, listed } from '@whocould/domain';
import { checkedTexts, PACKABLE, packSpec } from '@whocould/queries';
import { leafHash, type LogEntry } from '@whocould/storage';
import { type Checkpoint, openNote, type PublicKey } from '../note';
import { provesInclusion } from '../proofs';
import { tampered } from '../tampered';
import { correctionsBearingOn } from './corrections';
import { type Pack, PACK_FORMATS } from './pack';
import { replayPack } from './replay';

const isText = (value: unknown): value is string => typeof value === 'string';
const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

const SHAPE: Record<keyof Pack, (value: unknown) => boolean> = {
  format: (value) => PACK_FORMATS.some((format) => format === value),
  tenant: (value) => isText(value) && value.isWellFormed(),
  question: (value) =>
    isJson(value) && PACKABLE.some((name) => name === value.name) && isJson(value.parameters),
  answer: (value) => isJson(value) && Number.isSafeInteger(value.position),
  beginning: (value) =>
    isJson(value) &&
    [value.start, value.baseline].every(
      (time) => Number.isInteger(time) && Math.abs(time as number) < 1e15,
    ),
  entries: (value) =>
    isListOf(value, (item) => isJson(item) && isText(item.entry) && isListOf(item.proof, isText)),
  checkpoint: isText,
};

/** `replayed` is worked out from the entries, sentences and all. The pack's own sentences are not checked. */
export type VerifiedPack = Pack & { readonly replayed: Pack['answer'] };

/** Checks, with nothing but the pack and a key, that its entries were recorded and give its answer. */
export async function verifyPack(
  value: unknown,
  keys: readonly PublicKey[],
): Promise<VerifiedPack> {
  const flawed = Object.entries(SHAPE).find(
    ([field, fits]) => !isJson(value) || !fits(value[field]),
  );
  if (flawed)
    throw new LedgerError(
      'unreadable-input',
      `This is not a pack of the format ${listed(PACK_FORMATS, 'or')}: see its ${flawed[0]}.`,
    );
  const pack = value as Pack;
  checkedTexts(packSpec(pack.question.name), pack.question.parameters);
  const checkpoint = openNote(pack.checkpoint, keys, "The pack's checkpoint", pack.tenant);
  const entries = pack.entries.map((item, index) => provedEntry(item, index, checkpoint));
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
    throw tampered(
      "The pack's entries are absent, out of order, or later than its answer or its checkpoint.",
    );
  }
  const { answer, unsupported } = await replayPack(pack, entries).catch((error: unknown) => {
    throw error instanceof LedgerError
      ? disagreement(
          pack,
          entries,
          `The pack's entries do not answer its question. ${error.message}`,
        )
      : error;
  });
  if (unsupported.length === 0) return { ...pack, replayed: answer };
  const now = 'decision' in answer ? ` They give ${answer.decision}.` : '';
  throw disagreement(
    pack,
    entries,
    `The pack's entries do not give its answer: they differ in ${listed(unsupported, 'and')}.${now}`,
  );
}

function disagreement(pack: Pack, entries: readonly LogEntry[], difference: string): LedgerError {
  const corrections = correctionsBearingOn(pack, entries);
  if (corrections.length === 0) return tampered(difference);
  return new LedgerError(
    'pack-outdated',
    `The pack's proofs hold, and its events were recorded as it has them. But it was made by an earlier release, and a rule that bears on it has been corrected since: ${corrections.join('; ')}. ${difference} Make the pack again.`,
  );
}

function provedEntry(
  { entry, proof }: Pack['entries'][number],
  index: number,
  checkpoint: Checkpoint,
): LogEntry {
  const position = Number(/,"position":(\d+),"recordedAt":"[^"]*"}$/.exec(entry.slice(-80))?.[1]);
  if (
    !provesInclusion(
      leafHash(entry),
      position - 1,
      proof.map((hash) => Buffer.from(hash, 'base64')),
      checkpoint,
    )
  ) {
    throw tampered(
      `${position ? `Position ${position}` : `Entry ${index + 1} of the pack`} is not in the signed tree as the pack has it.`,
    );
  }
  const { event, recordedAt } = JSON.parse(entry) as { event: unknown; recordedAt: string };
  return { event: JSON.stringify(event), position, recordedAt: Date.parse(recordedAt) };
}
