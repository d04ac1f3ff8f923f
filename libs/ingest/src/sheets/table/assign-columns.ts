import { COLUMNS_BY_KIND, findBasicColumn, type SheetColumn } from '../columns';
import type { Vocabulary } from '../vocabulary';
import { assignMatrix } from './matrix';
import {
  CHANGE_HEADERS,
  DETAIL_HEADERS,
  ENTITY_HEADERS,
  MEANING_HEADERS,
  SPACE_STAND_INS,
  TYPE_HEADERS,
} from './synonyms';
import { isFilled, type TableDraft } from './table-draft';
import { findChange, findHolderType } from './value-words';

/**
 * Gives each column its field, by the user's mapping, the headers and the values. Returns whether the
 * basic headers alone made the table whole. Such a table gains only the columns that change its meaning,
 * so that importing a file of store format 1 again adds nothing.
 */
export function assignColumns(draft: TableDraft, words: Vocabulary): boolean {
  for (const index of draft.unread) {
    const field = findBasicColumn(draft.names[index] ?? '');
    if (field && !draft.isMapped(field)) draft.columns[index] = field;
  }
  if (draft.kind === 'events' && holdsEvents(draft, words)) return true;
  const fields = draft.columns.filter(Boolean);
  const isBasic =
    (draft.kind === 'grants' || draft.kind === 'nesting') &&
    new Set(fields).size === fields.length &&
    (draft.has('user') || draft.kind === 'nesting' || !draft.has('email')) &&
    draft.columns.every((field, index) => !field || !draft.isSettled(index));

  release(
    draft,
    (field) => !COLUMNS_BY_KIND.grants.includes(field) && !COLUMNS_BY_KIND.nesting.includes(field),
  );
  if (!isBasic) assignMatrix(draft, words);
  assignEntities(draft, isBasic);
  assignByHeader(draft, MEANING_HEADERS);
  // Under "Active", a cell without a tick may mean no, while an empty status means active.
  release(
    draft,
    (field) => field === 'status' && draft.hasOnlyTicksAndGaps(draft.columns.indexOf(field)),
  );
  if (!isBasic) {
    assignByHeader(draft, DETAIL_HEADERS);
    assignStandIns(draft);
  }
  assignByValues(draft, words, isBasic);
  reassignSpaceName(draft);
  const { kind } = draft;
  if (kind) release(draft, (field) => !COLUMNS_BY_KIND[kind].includes(field));
  return isBasic;
}

/** A table of roles may have a date and a type as well. Its types are then no event types. */
function holdsEvents(draft: TableDraft, words: Vocabulary): boolean {
  const types = draft.valuesOf(draft.columns.indexOf('type'));
  return (
    types.length === 0 ||
    draft.isMapped('type') ||
    types.some(
      (text) =>
        text.includes('.') || words.eventTypes.has(draft.mapping.valueOf('type', text) ?? text),
    )
  );
}

function release(draft: TableDraft, isUnwanted: (field: SheetColumn) => boolean): void {
  draft.columns.forEach((field, index) => {
    if (field && !draft.isSettled(index) && isUnwanted(field)) draft.columns[index] = undefined;
  });
}

function assign(draft: TableDraft, field: SheetColumn, index: number | undefined): void {
  if (index !== undefined && !draft.has(field)) draft.columns[index] = field;
}

function assignByHeader(draft: TableDraft, headers: typeof MEANING_HEADERS): void {
  for (const [field, names] of Object.entries(headers)) {
    const found = draft.find(names);
    assign(
      draft,
      field as SheetColumn,
      found.find((index) => draft.valuesOf(index).length > 0) ?? found[0],
    );
  }
}

function assignEntities(draft: TableDraft, isBasic: boolean): void {
  for (const { field, label, ids, names } of ENTITY_HEADERS) {
    if (isBasic && draft.has(field)) continue;
    const basic = draft.columns.flatMap((each, index) =>
      each === field && !draft.isSettled(index) ? index : [],
    );
    release(draft, (each) => each === field);
    const fits = (index: number): boolean =>
      basic.includes(index) || field !== 'group' || !describesUsers(draft, index);
    const [id] = draft.find(ids).filter(fits);
    const [name] = draft.find(names).filter(fits);
    const isGiven = draft.has(field);
    assign(draft, field, id ?? name);
    if (isGiven || id !== undefined) assign(draft, label, name);
    // Any other basic header for this field is a duplicate, which is refused later.
    for (const index of basic) if (index !== id && index !== name) draft.columns[index] = field;
  }
}

/** In a table of roles, a column such as "Team" that is filled beside the user names no holder. */
function describesUsers(draft: TableDraft, index: number): boolean {
  const user = draft.columns.indexOf('user');
  return (
    (draft.gives('space') || draft.gives('roles')) &&
    draft.rows.some((row) => isFilled(row, index) && isFilled(row, user))
  );
}

/** Fills a missing space or user with the next best column. */
function assignStandIns(draft: TableDraft): void {
  if (!draft.kind && !draft.gives('space')) assign(draft, 'space', draft.find(SPACE_STAND_INS)[0]);
  if (draft.gives('user') || draft.kind === 'nesting') return;
  const standIns: SheetColumn[] = draft.has('group') ? ['email'] : ['email', 'name'];
  const index = standIns
    .map((field) => draft.columns.indexOf(field))
    .find((each) => each >= 0 && !draft.isSettled(each));
  assign(draft, 'user', index);
}

function assignByValues(draft: TableDraft, words: Vocabulary, isBasic: boolean): void {
  const types = draft.find(TYPE_HEADERS);
  const namesGroups = (index: number): boolean =>
    draft.valuesOf(index).some((text) => findHolderType(text) === 'group');
  const namesUsers = (index: number): boolean =>
    draft.has('group') &&
    !draft.has('user') &&
    draft.valuesOf(index).some((text) => findHolderType(text) === 'user');
  assign(draft, 'holder_type', types.find(namesGroups) ?? types.find(namesUsers));
  assign(
    draft,
    'change',
    draft.find(CHANGE_HEADERS).find((index) => draft.hasOnly(index, findChange)),
  );
  if (isBasic || !draft.gives('space')) return;
  const isSpaceType = (text: string): boolean => words.spaceTypes.has(text);
  assign(
    draft,
    'space_type',
    draft.find(TYPE_HEADERS).find((index) => draft.hasOnly(index, isSpaceType)),
  );
}

/** A column "Name" is the space's if it follows the spaces and not the users, or stands by a space's id. */
function reassignSpaceName(draft: TableDraft): void {
  const name = draft.columns.indexOf('name');
  const space = draft.columns.indexOf('space');
  if (name < 0 || space < 0 || draft.isSettled(name) || draft.has('space_name')) return;
  if (draft.names[name] !== 'name' || !determines(draft, space, name)) return;
  const user = draft.columns.indexOf('user');
  const standsById = name === space + 1 && draft.names[space]?.endsWith('id') === true;
  const followsSpaces =
    user < 0 ||
    !determines(draft, name, user) ||
    (name === space + 1 && !determines(draft, user, name));
  if (
    standsById ||
    (followsSpaces && (name === space + 1 || user < 0 || !determines(draft, user, name)))
  )
    draft.columns[name] = 'space_name';
}

/** Whether equal values in one column always go with equal values in the other. */
function determines({ rows }: TableDraft, key: number, dependent: number): boolean {
  const seen = new Map<string | undefined, string | undefined>();
  return rows.every((row) => {
    if (!isFilled(row, key) || !isFilled(row, dependent)) return true;
    const before = seen.get(row.cells[key]) ?? row.cells[dependent];
    seen.set(row.cells[key], before);
    return before === row.cells[dependent];
  });
}
