import { isJson, LedgerError, listed } from '@whocould/domain';
import { checkedTexts, PACKABLE, packSpec } from '@whocould/queries';
import { leafHash, type LogEntry } from '@whocould/storage';
import { type Checkpoint, openNote, type PublicKey } from '../note';
import { provesInclusion } from '../proofs';
import { tampered } from '../tampered';
import { type Pack, PACK_FORMAT } from './pack';
import { unsupportedFields } from './replay';

const isText = (value: unknown): value is string => typeof value === 'string';
const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

const SHAPE: Record<keyof Pack, (value: unknown) => boolean> = {
  format: (value) => value === PACK_FORMAT,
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

/** Checks, with nothing but the pack and a key, that its entries were recorded and give its answer. */
export async function verifyPack(value: unknown, keys: readonly PublicKey[]): Promise<Pack> {
  const flawed = Object.entries(SHAPE).find(
    ([field, fits]) => !isJson(value) || !fits(value[field]),
  );
  if (flawed)
    throw new LedgerError(
      'unreadable-input',
      `This is not a pack of the format ${PACK_FORMAT}: see its ${flawed[0]}.`,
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
    entries.length === 0 ||
    positions.some((position, index) => position <= (positions[index - 1] ?? -1))
  ) {
    throw tampered(
      "The pack's entries are absent, out of order, or later than its answer or its checkpoint.",
    );
  }
  const unsupported = await unsupportedFields(pack, entries).catch((error: unknown) => {
    throw error instanceof LedgerError
      ? tampered(`The pack's entries do not answer its question. ${error.message}`)
      : error;
  });
  if (unsupported.length === 0) return pack;
  throw tampered(
    `The pack's entries do not give its answer: they differ in ${listed(unsupported, 'and')}.`,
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
