import { quote, type ValidationIssue, unreadableInputError } from '@whocould/domain';
import { REVIEW_DECISIONS } from '@whocould/events';
import { type ByteSource, type GridRow, normalizeName, openSpreadsheet } from '@whocould/ingest';
import { TEXT } from '@whocould/validation';
import type { Review } from '../log/review';
import { mayDecide, type ReviewActor } from '../review-actor';
import { assertNoIssues, type DecisionRequest } from '../review-rules';
import { READ_COLUMNS } from './columns';

type Field = keyof typeof READ_COLUMNS;

/** A cell is undefined where its column was deleted. */
export type DecisionRow = Partial<Record<Field, string>> & { line: number; isStruck: boolean };

/** Reads every sheet that has the columns Item and Decision. */
export async function readDecisions(file: ByteSource): Promise<DecisionRow[]> {
  // Reasons stay in the log for ever, so a code page is never guessed.
  const { sheets } = await openSpreadsheet(file, { encoding: 'utf-8' }, new Set());
  const tables = sheets.flatMap(({ rows }) => {
    const start = rows.findIndex(
      (row) => findColumn(row, 'item') >= 0 && findColumn(row, 'decision') >= 0,
    );
    const header = rows[start];
    return header ? [toRows(header, rows.slice(start + 1))] : [];
  });
  if (tables.length > 0) return tables.flat().filter(({ decision, reason }) => decision || reason);
  throw unreadableInputError(
    `No sheet has the columns ${READ_COLUMNS.item} and ${READ_COLUMNS.decision}. Fill in the review's own workbook.`,
  );
}

/** Refuses the whole workbook if any row is unclear, so that no decision is dropped or guessed. */
export function toDecisionRequests(
  review: Review,
  actor: ReviewActor,
  rows: readonly DecisionRow[],
): DecisionRequest[] {
  const issues: ValidationIssue[] = [];
  const requests = rows.flatMap((row) => {
    const { line, item = '', reason, isStruck } = row;
    const refuse = (field: Field, message: string): [] => {
      issues.push({ line, field: READ_COLUMNS[field], message });
      return [];
    };
    const decision = REVIEW_DECISIONS.find((each) => each === row.decision?.toLowerCase());
    if (!row.decision) return refuse('decision', 'is empty, though the row has a reason');
    if (!decision)
      return refuse('decision', `is ${quote(row.decision)}, and must be keep or revoke`);
    if (isStruck)
      return refuse('decision', 'is struck out. Clear the cell, or the line through it');
    const fault = TEXT.findError(reason ?? '');
    if (fault) return refuse('reason', fault);
    if (isAboutAnother(review, actor, row))
      return refuse(
        'item',
        'does not belong to the person and space in its row. Was one column sorted alone?',
      );
    return { line, item, decision, reason };
  });
  assertNoIssues(issues);
  return requests;
}

function isAboutAnother(review: Review, actor: ReviewActor, row: DecisionRow): boolean {
  const number = review.itemNumber(row.item ?? '');
  const state = number === undefined ? undefined : review.stateOf(number);
  if (!state || !mayDecide(actor, state)) return false;
  // Spaces and control characters in an id do not survive a cell, so only plain ids are compared.
  return (['user', 'space'] as const).some((field) => {
    const id = state.item[field] ?? '';
    return row[field] !== undefined && !/[\s\p{C}]/u.test(id) && row[field] !== id;
  });
}

function findColumn({ cells }: GridRow, field: Field): number {
  return cells.findIndex((cell) => normalizeName(cell) === normalizeName(READ_COLUMNS[field]));
}

function toRows(header: GridRow, rows: readonly GridRow[]): DecisionRow[] {
  const fields = (Object.keys(READ_COLUMNS) as Field[])
    .map((field) => [field, findColumn(header, field)] as const)
    .filter(([, column]) => column >= 0);
  const decision = findColumn(header, 'decision');
  return rows.map(({ line, cells, struck }) => ({
    line,
    isStruck: struck?.[decision] !== undefined,
    ...Object.fromEntries(fields.map(([field, column]) => [field, cells[column] ?? ''])),
  }));
}
