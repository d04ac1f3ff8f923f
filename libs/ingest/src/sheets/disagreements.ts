import {
  counted,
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
import { type Compared, factsBehind } from './stored-facts';

type Kind = 'ended' | 'longer' | 'overruled' | 'closes' | 'closed' | 'other-role';

/** `rows` counts them. The rest is about the first. */
const SENTENCES: Record<Kind, (rows: string, line: number, fact: Fact) => string> = {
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

/** Where the ledger will not answer as the file says. */
const CONFLICTS: readonly Kind[] = ['ended', 'longer', 'overruled', 'closed'];

/** A table only adds, so what the ledger holds against it stands. That must not go unsaid. Returns the conflicts, and warns of the rest. */
export async function disagreementsWith(
  views: TenantViews,
  catalog: EventCatalog,
  events: readonly SheetEvent[],
  warnings: Set<string>,
): Promise<ImportConflict[]> {
  const found = new Map<Kind, Map<number, Fact>>();
  const disputed = new Map<Kind, DisputedRow[]>();
  const note = (kind: Kind, compared: Compared<SheetEvent>, fact: Fact | undefined): void => {
    if (!fact) return;
    getOrAdd(found, kind, () => new Map<number, Fact>()).set(compared.draft.line, fact);
    getOrAdd(disputed, kind, () => []).push(disputedRow(kind, compared, fact));
  };
  const byInstant = new Map<readonly Fact[], Map<number, Compared<SheetEvent>[]>>();
  for await (const each of factsBehind(views, catalog, events)) {
    const { draft, statement, related } = each;
    if (related.length === 0) continue;
    getOrAdd(
      getOrAdd(byInstant, related, () => new Map<number, Compared<SheetEvent>[]>()),
      draft.time,
      () => [],
    ).push(each);
    if (draft.until === undefined) continue;
    note('ended', each, endingWithin(each, draft.until));
    const twins = each.register.filter(
      ({ time, basis, target }) =>
        time === draft.time && basis === SHEET_BASIS && target === each.target,
    );
    const ends = twins.filter(({ until }) => until !== null);
    if (statement.until === undefined)
      note('closed', each, draft.until === FOREVER ? ends.at(-1) : undefined);
    else if (ends.length === 0) note('closes', each, twins[0]);
    else
      note(
        'longer',
        each,
        ends.find(({ until }) => (until ?? 0) > (statement.until ?? 0)),
      );
  }
  for (const said of [...byInstant.values()].flatMap((instants) => [...instants.values()])) {
    for (const each of said) {
      note('overruled', each, overruling(each, said));
      note('other-role', each, otherRole(each, said));
    }
  }

  const conflicts: ImportConflict[] = [];
  for (const [kind, facts] of found) {
    const [line, fact] = [...facts].reduce((a, b) => (a[0] <= b[0] ? a : b));
    const message = SENTENCES[kind](counted(facts.size, 'row'), line, fact);
    if (CONFLICTS.includes(kind)) conflicts.push({ message, disputed: disputed.get(kind) });
    else warnings.add(message);
  }
  return conflicts;
}

function disputedRow(kind: Kind, { statement }: Compared<SheetEvent>, fact: Fact): DisputedRow {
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

/** The facts that give or take the same thing, whole clearings of a holder's roles among them. */
function rivalsOf({ statement, register, related }: Compared<SheetEvent>): readonly Fact[] {
  if (statement.attribute !== 'role') return register;
  return related.filter(({ item }) => item === '' || item === statement.item);
}

function endingWithin(each: Compared<SheetEvent>, until: number): Fact | undefined {
  if (each.statement.value !== HELD) return undefined;
  const within = rivalsOf(each).filter(({ time }) => time > each.draft.time && time < until);
  return within.find((fact, index) => fact.value !== HELD && within[index + 1]?.time !== fact.time);
}

/** For the file's last word on something at an instant, where that is a repeat: the ledger's last word, if it differs. */
function overruling(
  each: Compared<SheetEvent>,
  said: readonly Compared<SheetEvent>[],
): Fact | undefined {
  const { draft, statement, target } = each;
  const isSameMatter = ({ statement: { attribute, item } }: Compared<SheetEvent>): boolean =>
    (attribute === statement.attribute && item === statement.item) || attribute === 'roles-cleared';
  if (
    !draft.isStored ||
    statement.attribute === 'roles-cleared' ||
    said.findLast(isSameMatter) !== each
  )
    return undefined;
  const last = rivalsOf(each).findLast(({ time }) => time === draft.time);
  return last && (last.value !== (statement.value ?? null) || last.target !== target)
    ? last
    : undefined;
}

function otherRole(
  { draft, statement, related }: Compared<SheetEvent>,
  said: readonly Compared<SheetEvent>[],
): Fact | undefined {
  if (draft.isStored || draft.until === undefined || statement.attribute !== 'role')
    return undefined;
  return related.find(
    ({ time, basis, item }) =>
      time === draft.time &&
      basis === SHEET_BASIS &&
      !said.some((each) => each.statement.item === item),
  );
}
