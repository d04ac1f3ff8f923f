import type { Matrix, SheetColumn } from '../columns';
import { splitList, type Vocabulary } from '../vocabulary';
import {
  DETAIL_HEADERS,
  ENTITY_HEADERS,
  HARMLESS_HEADERS,
  isKnownHeader,
  MEANING_HEADERS,
} from './synonyms';
import type { TableDraft } from './table-draft';
import { findMark } from './value-words';

/** Finds the columns of a matrix: those that `--matrix` leaves over, or several that all hold roles. */
export function assignMatrix(draft: TableDraft, words: Vocabulary): void {
  const { mapping, names } = draft;
  const withRoles = findRoleColumns(draft, words);
  const hasHolder = (['user', 'group', 'email', 'name'] as const).some((field) =>
    gives(draft, field, withRoles),
  );
  const namedAsRoles = draft.unread.filter(
    (index) =>
      words.roles.has(draft.header.cells[index] ?? '') &&
      (!hasHolder || draft.valuesOf(index).every(findMark)),
  );
  const field = mapping.matrix ?? detectField(draft, hasHolder, withRoles, namedAsRoles);
  if (!field) return;
  const isLeftOver = (index: number): boolean =>
    names[index] !== '' &&
    !isKnownHeader(names[index] ?? '') &&
    !HARMLESS_HEADERS.includes(names[index] ?? '');
  const evident = new Set(field === 'roles' ? namedAsRoles : withRoles);
  const indexes = draft.unread.filter(
    (index) =>
      evident.has(index) ||
      (mapping.matrix !== undefined && (isLeftOver(index) || isMarkedSpace(draft, index))) ||
      (field !== 'roles' &&
        isLeftOver(index) &&
        draft.valuesOf(index).every((text) => findMark(text) === 'no')),
  );
  if (indexes.length > 0)
    draft.matrix = { field, indexes, holdsUsers: field === 'roles' && !hasHolder };
}

/** The unread columns in which some cell names roles. */
export function findRoleColumns(draft: TableDraft, words: Vocabulary): number[] {
  const isRole = (text: string): boolean =>
    words.roles.has(draft.mapping.valueOf('roles', text) ?? text);
  return draft.unread.filter((index) =>
    draft.valuesOf(index).some((text) => splitList(text).some(isRole)),
  );
}

/** A space may be called "Project" or "Office", like a column that is otherwise passed over. */
function isMarkedSpace(draft: TableDraft, index: number): boolean {
  const name = draft.names[index] ?? '';
  return (
    name !== '' &&
    !MEANING_HEADERS.status?.includes(name) &&
    draft.hasOnly(index, (text) => findMark(text) && !/^\d$/.test(text))
  );
}

/** Whether the table has a column for the field, apart from those of the matrix. */
function gives(draft: TableDraft, field: SheetColumn, withRoles: readonly number[]): boolean {
  const { ids = [], names = [] } = ENTITY_HEADERS.find((each) => each.field === field) ?? {};
  const headers = [...ids, ...names, ...(DETAIL_HEADERS[field] ?? [])];
  return draft.gives(field) || draft.find(headers).some((index) => !withRoles.includes(index));
}

function detectField(
  draft: TableDraft,
  hasHolder: boolean,
  withRoles: readonly number[],
  namedAsRoles: readonly number[],
): Matrix['field'] | undefined {
  if (draft.gives('roles') || draft.find(MEANING_HEADERS.roles ?? []).length > 0) return undefined;
  const hasSpace = gives(draft, 'space', withRoles);
  // A lone "Owner" beside the spaces may be one of several columns of people, so it takes two.
  if (hasSpace && namedAsRoles.length >= (hasHolder ? 1 : 2)) return 'roles';
  if (withRoles.length < 2 || hasSpace === hasHolder) return undefined;
  return hasHolder ? 'space' : 'user';
}
