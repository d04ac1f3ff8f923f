import {
  counted,
  DAY_MS,
  formatTime,
  idFault,
  LedgerError,
  quoted,
  type ValidTime,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import { LIMITS } from '../limits';
import type { Bytes } from '../reading/bytes';
import { retractionOf } from '../retraction/retraction-events';
import { heldBackSentences, type ListContent, ListEditor } from './list-editor';
import { rowOf, tableOf } from './list-rows';
import type { StoredList } from './stored-list';

export interface ListFile {
  readonly name: string;
  readonly read: () => Bytes;
}

export interface ListOutcome {
  readonly name: string;
  readonly asOf: string;
  /** Roles and memberships: in the files, and against the list's date before. */
  readonly rows: number;
  readonly added: number;
  readonly removed: number;
  /** Removals that wait for `confirmRemovals`, here or at a later date. */
  readonly heldBack: number;
}

export interface ListOrder {
  readonly list?: string;
  readonly asOf?: ValidTime;
  readonly skipInvalid?: boolean;
}

/** The list's name and date. */
export function checkedList(
  { list = '', asOf, skipInvalid }: ListOrder,
  fileCount: number,
  now: number,
): [name: string, asOf: ValidTime] {
  const refuse = (message: string): LedgerError => new LedgerError('invalid-request', message);
  if (idFault(list) !== undefined || list.length > LIMITS.listNameCharacters) {
    throw refuse(`A list's name has 1 to ${LIMITS.listNameCharacters} characters.`);
  }
  if (asOf === undefined) throw refuse('A list needs --as-of, the time at which it was taken.');
  if (asOf > now + DAY_MS) throw refuse('A list cannot be as of the future.');
  if (skipInvalid)
    throw refuse('A list cannot skip rows, since a row that is left out ends. Mend them instead.');
  if (fileCount < 1 || fileCount > LIMITS.listFiles)
    throw refuse(`A list has 1 to ${counted(LIMITS.listFiles, 'file')}.`);
  return [list, asOf];
}

/** The events that make the content one of the list's dates. */
export function eventsOfList(
  list: StoredList,
  content: ListContent,
  { head, now, warnings }: { head: number; now: number; warnings: Set<string> },
): [CloudEvent[], ListOutcome] {
  const edit = new ListEditor(list, head).add(content);
  const asOf = formatTime(content.asOf);
  for (const sentence of heldBackSentences(list.name, edit)) {
    warnings.add(`${sentence} If they are really gone, run this again with --confirm-removals.`);
  }
  for (const { time, reason } of edit.confirmed.filter((each) => each.time !== content.asOf)) {
    warnings.add(`This also confirms that the later list of ${formatTime(time)} lacks ${reason}.`);
  }
  const isNew = edit.events.some(({ type }) => type === 'list.taken');
  if (isNew && list.versions.some(({ time }) => time === content.asOf)) {
    warnings.add(
      `The list ${quoted(list.name)} already had this date, with other rows. These take their place, and the counts compare the two.`,
    );
  }
  const retractions = edit.retracted.map((event) =>
    retractionOf(event, `Settled by the list of ${asOf}`, now),
  );
  const { added, removed, heldBack } = edit;
  const rows = [...content.rows.keys()].filter((key) => tableOf(rowOf(key))).length;
  return [
    [...edit.events, ...retractions],
    { name: list.name, asOf, rows, added, removed, heldBack },
  ];
}
