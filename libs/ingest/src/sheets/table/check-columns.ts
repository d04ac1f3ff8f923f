import {
  formatList,
  formatRemedy,
  quote,
  type Remedy,
  unreadableInputError,
} from '@whocould/domain';
import { COLUMNS_BY_KIND, type SheetColumn, type SheetHeader, toFieldName } from '../columns';
import type { SheetOptions } from '../options';
import { guessRole, type Vocabulary } from '../vocabulary';
import { ColumnJudge, type Doubt } from './column-doubts';
import { findRoleColumns } from './matrix';
import { HARMLESS_HEADERS, TYPE_HEADERS } from './synonyms';
import type { TableDraft } from './table-draft';
import { findMark } from './value-words';

const MAX_NAMED_COLUMNS = 30;
const MAX_DOUBTS = 10;

const NEEDED_COLUMNS =
  'A table needs the columns space, role and user or group; or user and group; or group and parent_group; or time and type.';

/** Refuses a table that lacks a column, or has one whose loss could change what a row means. */
export function checkColumns(
  draft: TableDraft,
  words: Vocabulary,
  options: SheetOptions,
  warnings: Set<string>,
): SheetHeader {
  const { header, columns, matrix, kind, unread } = draft;
  const judge = new ColumnJudge(draft);
  const doubts = findMisplacedColumns(draft, judge);
  const harmless = unread.filter((index) => {
    const doubt = judge.judge(index);
    if (doubt) doubts.push(doubt);
    return !doubt;
  });
  if (kind && doubts.length === 0) {
    const named = harmless.flatMap((index) => header.cells[index] ?? []).filter(Boolean);
    if (named.length > 0)
      warnings.add(
        `Not read, since the ledger has no use for them: the columns ${listHeaders(named)}.`,
      );
    return { row: header, shape: kind, columns, matrix };
  }
  if (!kind) doubts.unshift(describeMissingColumns(draft, judge, harmless, words));
  const shown = doubts.slice(0, MAX_DOUBTS);
  const needsDate = kind !== 'events' && judge.lacks('from') && options.asOf === undefined;
  throw unreadableInputError(
    [
      `The header in line ${header.line} has the columns ${listHeaders(header.cells.filter(Boolean))}.`,
      ...shown.map(({ message }) => message),
    ].join(' '),
    ...shown.flatMap(({ remedies }) => remedies),
    ...(needsDate ? [{ parameter: 'asOf', value: 'DATE' }] : []),
  );
}

function listHeaders(headers: readonly string[]): string {
  const named = headers.slice(0, MAX_NAMED_COLUMNS).map(quote);
  if (headers.length > named.length) named.push(`${headers.length - named.length} more`);
  return formatList(named, 'and');
}

/** Finds a second column for one field, and one that is mapped to a field which the table has no use for. */
function findMisplacedColumns({ columns, kind }: TableDraft, judge: ColumnJudge): Doubt[] {
  return columns.flatMap((column, index) => {
    if (!column) return [];
    const isUsed = !kind || COLUMNS_BY_KIND[kind].includes(column);
    if (isUsed && columns.indexOf(column) === index) return [];
    const remedy = judge.ignore(index);
    const fault = isUsed
      ? `It has two columns for ${column}`
      : `A table of ${kind} has no field ${column}`;
    return {
      message: `${fault}. Leave one out, as with ${formatRemedy(remedy)}.`,
      remedies: [remedy],
    };
  });
}

/** Names the missing columns, and guesses from the values which of the unread ones they are. */
function describeMissingColumns(
  draft: TableDraft,
  judge: ColumnJudge,
  unread: readonly number[],
  words: Vocabulary,
): Doubt {
  const hasHolder = draft.gives('user') || draft.gives('group');
  const missing = [
    ...(hasHolder ? [] : ['user']),
    ...(['space', 'roles'] as const).filter((field) => !draft.gives(field)).map(toFieldName),
  ];
  const remedies = guessMissingColumns(draft, judge, unread, words);
  const advice =
    remedies.length > 0
      ? ` Name a column with --map HEADER=FIELD, or give every row a value with --set FIELD=VALUE. A guess is ${remedies.map(formatRemedy).join(' ')}.`
      : '';
  return {
    message: `It has none for ${formatList(missing, 'or')}. ${NEEDED_COLUMNS}${advice}`,
    remedies,
  };
}

function guessMissingColumns(
  draft: TableDraft,
  judge: ColumnJudge,
  unread: readonly number[],
  words: Vocabulary,
): Remedy[] {
  const isRoleHeader = (index: number): boolean =>
    guessRole(draft.header.cells[index] ?? '') !== undefined;
  if (judge.lacks('roles') && !judge.lacks('space') && unread.some(isRoleHeader))
    return [{ parameter: 'matrix', value: 'role' }];
  const known = new Set(findRoleColumns(draft, words));
  const candidates = unread.filter(
    (index) =>
      ![...HARMLESS_HEADERS, ...TYPE_HEADERS].includes(draft.names[index] ?? '') &&
      draft.valuesOf(index).length > 0,
  );
  const withRoles = candidates.filter(
    (index) => known.has(index) || draft.hasOnly(index, guessRole),
  );
  const withMarks = candidates.filter(
    (index) => draft.hasOnly(index, findMark) && !draft.names[index]?.startsWith('is'),
  );
  const notTexts = new Set([...withRoles, ...withMarks]);
  const texts = candidates.filter((index) => !notTexts.has(index));
  const remedies: Remedy[] = [];
  const fill = (field: SheetColumn, from: number[], index = from[0]): void => {
    if (!judge.lacks(field)) return;
    const name = toFieldName(field);
    if (index !== undefined) from.splice(from.indexOf(index), 1);
    remedies.push(
      index === undefined
        ? { parameter: 'set', value: `${name}=${name.toUpperCase()}` }
        : judge.propose(index, field),
    );
  };

  const lacksRoles = judge.lacks('roles');
  const isMatrix =
    lacksRoles &&
    judge.lacks('space') &&
    (withMarks.length + withRoles.length > 1 ||
      (notTexts.size > 0 && texts.length === Number(judge.lacks('user') && judge.lacks('group'))));
  const isAboutMembers = lacksRoles && judge.lacks('space') && notTexts.size === 0;
  if (judge.lacks('group') || isAboutMembers)
    fill(
      'user',
      texts,
      texts.find((index) => draft.hasOnly(index, (text) => text.includes('@'))),
    );
  if (isMatrix) {
    remedies.push({ parameter: 'matrix', value: 'space' });
    if (withMarks.length > 0) fill('roles', []);
  } else if (isAboutMembers) {
    fill('group', texts.length === 1 ? texts : []);
  } else {
    fill('space', texts);
    fill('roles', withRoles);
  }
  return remedies;
}
