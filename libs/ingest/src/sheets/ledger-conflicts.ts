import {
  formatCount,
  type Fact,
  FOREVER,
  formatTime,
  getOrAdd,
  HELD,
  SHEET_BASIS,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { DisputedRow, ImportConflict, TenantViews } from '@whocould/storage';
import type { SheetEvent } from './sheet-events';
import { type StatementWithFacts, loadRelatedFacts } from './stored-facts';

type ConflictKind = 'ended' | 'longer' | 'overruled' | 'closes' | 'closed' | 'other-role';

/** `rows` is the formatted count of affected rows. `line` and `fact` describe the first of them. */
const MESSAGES: Record<ConflictKind, (rows: string, line: number, fact: Fact) => string> = {
  ended: (rows, line, { time, position }) =>
    `The ledger has already ended the role of ${rows} sooner than the row says, and that stands: line ${line} ends at ${formatTime(time)}. If that was wrong, take it back with \`whocould retract --positions ${position}\`, and import this again.`,
  longer: (rows, line, { until, position }) =>
    `The ledger has ${rows} with a later end, and that stands: line ${line} lasts until ${formatTime(until ?? 0)}. If that was wrong, take it back with \`whocould retract --positions ${position}\`.`,
  overruled: (rows, line, { time, position }) =>
    `The ledger disagrees with ${rows}. Each repeats a stored event, but another of the same instant came after that and counts: for line ${line} it is event ${position}, at ${formatTime(time)}. If the row happened again, give it a later time. If that event was wrong, retract it.`,
  closes: (rows, line, { position }) =>
    `This fills in the end of ${rows} that the ledger had open from the same start, such as line ${line} (event ${position}).`,
  closed: (rows, line, { until, position }) =>
    `The ledger has an end for ${rows} that this file leaves open, and that stands: line ${line} ends at ${formatTime(until ?? 0)}. If that was wrong, take it back with \`whocould retract --positions ${position}\`.`,
  'other-role': (rows, line, { item, position }) =>
    `For ${rows}, the ledger has another role from the same instant, which stands too: beside line ${line} it is ${item} (event ${position}). If this file corrects an earlier one, retract that import.`,
};

/** The kinds for which the ledger's answers will differ from the file. */
const CONFLICTS: readonly ConflictKind[] = ['ended', 'longer', 'overruled', 'closed'];

/**
 * A table only adds facts, so stored facts that contradict it still apply. Returns those conflicts, and
 * adds warnings for lesser differences.
 */
export async function findLedgerConflicts(
  views: TenantViews,
  catalog: EventCatalog,
  events: readonly SheetEvent[],
  warnings: Set<string>,
): Promise<ImportConflict[]> {
  const found = new Map<ConflictKind, Map<number, Fact>>();
  const disputed = new Map<ConflictKind, DisputedRow[]>();
  const note = (
    kind: ConflictKind,
    compared: StatementWithFacts<SheetEvent>,
    fact: Fact | undefined,
  ): void => {
    if (!fact) return;
    getOrAdd(found, kind, () => new Map<number, Fact>()).set(compared.draft.line, fact);
    getOrAdd(disputed, kind, () => []).push(toDisputedRow(kind, compared, fact));
  };
  const byInstant = new Map<readonly Fact[], Map<number, StatementWithFacts<SheetEvent>[]>>();
  for await (const each of loadRelatedFacts(views, catalog, events)) {
    const { draft, statement, related } = each;
    if (related.length === 0) continue;
    getOrAdd(
      getOrAdd(byInstant, related, () => new Map<number, StatementWithFacts<SheetEvent>[]>()),
      draft.time,
      () => [],
    ).push(each);
    if (draft.until === undefined) continue;
    note('ended', each, findEarlierEnd(each, draft.until));
    const sameStart = each.register.filter(
      ({ time, basis, target }) =>
        time === draft.time && basis === SHEET_BASIS && target === each.target,
    );
    const ends = sameStart.filter(({ until }) => until !== null);
    if (statement.until === undefined)
      note('closed', each, draft.until === FOREVER ? ends.at(-1) : undefined);
    else if (ends.length === 0) note('closes', each, sameStart[0]);
    else
      note(
        'longer',
        each,
        ends.find(({ until }) => (until ?? 0) > (statement.until ?? 0)),
      );
  }
  for (const sameInstant of [...byInstant.values()].flatMap((instants) => [...instants.values()])) {
    for (const each of sameInstant) {
      note('overruled', each, findOverridingFact(each, sameInstant));
      note('other-role', each, findOtherRole(each, sameInstant));
    }
  }

  const conflicts: ImportConflict[] = [];
  for (const [kind, facts] of found) {
    const [line, fact] = [...facts].reduce((a, b) => (a[0] <= b[0] ? a : b));
    const message = MESSAGES[kind](formatCount(facts.size, 'row'), line, fact);
    if (CONFLICTS.includes(kind)) conflicts.push({ message, disputed: disputed.get(kind) });
    else warnings.add(message);
  }
  return conflicts;
}

function toDisputedRow(
  kind: ConflictKind,
  { statement }: StatementWithFacts<SheetEvent>,
  fact: Fact,
): DisputedRow {
  const idOf = (wanted: string): string | undefined =>
    [statement.entity, statement.target].find((ref) => ref?.kind === wanted)?.id;
  const ownEnd = kind === 'longer' ? statement.until : undefined;
  const storedEnd = kind === 'closed' ? fact.until : undefined;
  return {
    user: idOf('user'),
    space: idOf('space'),
    from: ownEnd ?? storedEnd ?? fact.time,
    position: fact.position,
  };
}

/** The facts that grant or revoke the same thing, including those that clear all of a holder's roles. */
function competingFacts({
  statement,
  register,
  related,
}: StatementWithFacts<SheetEvent>): readonly Fact[] {
  if (statement.attribute !== 'role') return register;
  return related.filter(({ item }) => item === '' || item === statement.item);
}

function findEarlierEnd(each: StatementWithFacts<SheetEvent>, until: number): Fact | undefined {
  if (each.statement.value !== HELD) return undefined;
  const within = competingFacts(each).filter(({ time }) => time > each.draft.time && time < until);
  return within.find((fact, index) => fact.value !== HELD && within[index + 1]?.time !== fact.time);
}

/** If the file's last statement at an instant is already stored, finds a stored fact that overrides it. */
function findOverridingFact(
  each: StatementWithFacts<SheetEvent>,
  sameInstant: readonly StatementWithFacts<SheetEvent>[],
): Fact | undefined {
  const { draft, statement, target } = each;
  const isSameAttribute = ({
    statement: { attribute, item },
  }: StatementWithFacts<SheetEvent>): boolean =>
    (attribute === statement.attribute && item === statement.item) || attribute === 'roles-cleared';
  if (
    !draft.isStored ||
    statement.attribute === 'roles-cleared' ||
    sameInstant.findLast(isSameAttribute) !== each
  )
    return undefined;
  const last = competingFacts(each).findLast(({ time }) => time === draft.time);
  return last && (last.value !== (statement.value ?? null) || last.target !== target)
    ? last
    : undefined;
}

function findOtherRole(
  { draft, statement, related }: StatementWithFacts<SheetEvent>,
  sameInstant: readonly StatementWithFacts<SheetEvent>[],
): Fact | undefined {
  if (draft.isStored || draft.until === undefined || statement.attribute !== 'role')
    return undefined;
  return related.find(
    ({ time, basis, item }) =>
      time === draft.time &&
      basis === SHEET_BASIS &&
      !sameInstant.some((each) => each.statement.item === item),
  );
}
