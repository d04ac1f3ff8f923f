import {
  formatCount,
  DAY_MS,
  formatTime,
  findIdError,
  LedgerError,
  quote,
  type Redactor,
  type ValidTime,
} from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import { LIMITS } from '../limits';
import type { ByteSource } from '../input/bytes';
import { buildRetractionEvent } from '../retraction/retraction-events';
import { formatHeldBackWarnings, type ListContent, ListEditor } from './list-editor';
import { parseRowKey, type RowKey, tableOf, toRowKey } from './list-rows';
import type { StoredList } from './stored-list';

export interface ListFile {
  readonly name: string;
  readonly read: () => ByteSource;
}

export interface ListImportResult {
  readonly name: string;
  readonly asOf: string;
  /** Counts of roles and memberships: in the files, and added or removed since the previous version. */
  readonly rows: number;
  readonly added: number;
  readonly removed: number;
  /** Removals that wait for `confirmRemovals`, in this version or a later one. */
  readonly heldBack: number;
}

export interface ListImportOptions {
  readonly list?: string;
  readonly asOf?: ValidTime;
  readonly skipInvalid?: boolean;
}

/** Validates the options of a list import, and returns the list's name and date. */
export function validateListOptions(
  { list = '', asOf, skipInvalid }: ListImportOptions,
  fileCount: number,
  now: number,
): [name: string, asOf: ValidTime] {
  const invalidRequest = (message: string): LedgerError =>
    new LedgerError('invalid-request', message);
  if (findIdError(list) !== undefined || list.length > LIMITS.listNameCharacters) {
    throw invalidRequest(`A list's name has 1 to ${LIMITS.listNameCharacters} characters.`);
  }
  if (asOf === undefined)
    throw invalidRequest('A list needs --as-of, the time at which it was taken.');
  if (asOf > now + DAY_MS) throw invalidRequest('A list cannot be as of the future.');
  if (skipInvalid)
    throw invalidRequest(
      'A list cannot skip rows, since a row that is left out ends. Mend them instead.',
    );
  if (fileCount < 1 || fileCount > LIMITS.listFiles)
    throw invalidRequest(`A list has 1 to ${formatCount(LIMITS.listFiles, 'file')}.`);
  return [list, asOf];
}

/** The stored rows are redacted, so the new ones must be too before the two are compared. */
export function redactListRows<Content extends Pick<ListContent, 'rows' | 'restated'>>(
  content: Content,
  redactor: Redactor | undefined,
): Content {
  if (!redactor) return content;
  const redact = (key: RowKey): RowKey => toRowKey(redactor.data(parseRowKey(key)));
  const rows = new Map([...content.rows].map(([key, actor]) => [redact(key), actor]));
  // A name that differs from the ledger's only by being erased has not changed.
  return {
    ...content,
    rows,
    restated: new Set([...content.restated].filter((key) => rows.has(key))),
  };
}

/** Builds the events that store the content as a version of the list. */
export function buildListEvents(
  list: StoredList,
  content: ListContent,
  { head, now, warnings }: { head: number; now: number; warnings: Set<string> },
): [CloudEvent[], ListImportResult] {
  const edit = new ListEditor(list, head).add(content);
  const asOf = formatTime(content.asOf);
  for (const sentence of formatHeldBackWarnings(list.name, edit)) {
    warnings.add(`${sentence} If they are really gone, run this again with --confirm-removals.`);
  }
  for (const { time, reason } of edit.confirmed.filter((each) => each.time !== content.asOf)) {
    warnings.add(`This also confirms that the later list of ${formatTime(time)} lacks ${reason}.`);
  }
  const isNew = edit.events.some(({ type }) => type === 'list.taken');
  if (isNew && list.versions.some(({ time }) => time === content.asOf)) {
    warnings.add(
      `The list ${quote(list.name)} already had this date, with other rows. These take their place, and the counts compare the two.`,
    );
  }
  const retractions = edit.retracted.map((event) =>
    buildRetractionEvent(event, `Settled by the list of ${asOf}`, now),
  );
  const { added, removed, heldBack } = edit;
  const rows = [...content.rows.keys()].filter((key) => tableOf(parseRowKey(key))).length;
  return [
    [...edit.events, ...retractions],
    { name: list.name, asOf, rows, added, removed, heldBack },
  ];
}
