import {
  formatCount,
  getOrAdd,
  identityKey,
  isReviewSource,
  isErasureType,
  LedgerError,
  formatList,
  parseListSource,
  type Position,
} from '@whocould/domain';
import type { EventParser } from '@whocould/events';
import {
  readEntriesAt,
  type IdentityIndex,
  type ImportRecord,
  PositionSet,
  type Store,
} from '@whocould/storage';
import { LIMITS } from '../limits';
import { formatHeldBackWarnings, ListEditor } from '../lists/list-editor';
import { loadList } from '../lists/stored-list';
import { buildRetractionEvent, logRetractionFinder } from './retraction-events';

export type RetractionTarget =
  { readonly import: number | 'last' } | { readonly first: Position; readonly last: Position };

export interface RetractionRequest {
  readonly target: RetractionTarget;
  readonly reason: string;
  readonly sender?: string;
}

/** The events that would carry out a retraction, computed with the log at `head`. */
export interface RetractionPlan {
  readonly head: Position;
  readonly import: ImportRecord | undefined;
  /** The retractions, and the events that repair the diffs of later list versions, as JSON. */
  readonly events: string[];
  /** The retracted events by type. */
  readonly types: Map<string, number>;
  readonly notes: string[];
  heldBack: number;
}

interface RetractableEvent {
  readonly source: string;
  readonly id: string;
  readonly type: string;
  readonly position: Position;
}

export async function planRetraction(
  store: Pick<Store, 'log' | 'imports' | 'clock'>,
  parser: EventParser,
  index: IdentityIndex,
  tenant: string,
  { target, reason, sender }: RetractionRequest,
): Promise<RetractionPlan> {
  const head = await store.log.head(tenant);
  const imports = await store.imports.list(tenant);
  const record = 'import' in target ? findImport(imports, target.import) : undefined;
  const plan: RetractionPlan = {
    head,
    import: record,
    events: [],
    types: new Map(),
    notes: [],
    heldBack: 0,
  };
  const positions = record
    ? positionsOfImport(record, imports, plan.notes)
    : positionsOfRange(target, head);
  if (record) plan.notes.push(...dependentImportWarnings(record, imports));
  const now = store.clock();
  const origin = { by: sender, importId: record?.id };
  const retract = (event: Omit<RetractableEvent, 'position'>): void => {
    plan.events.push(JSON.stringify(buildRetractionEvent(event, reason, now, origin)));
    plan.types.set(event.type, (plan.types.get(event.type) ?? 0) + 1);
  };

  const byList = new Map<string, Position[]>();
  for (const event of await loadRetractableEvents(store, parser, index, tenant, positions, plan)) {
    const list = parseListSource(event.source);
    if (list === undefined || !event.type.startsWith('list.')) retract(event);
    else getOrAdd(byList, list, () => []).push(event.position);
  }
  for (const [name, chosen] of byList) {
    const editor = new ListEditor(await loadList(store.log, index, tenant, name), head);
    const edit = editor.retract(new Set(chosen), record === undefined);
    edit.retracted.forEach(retract);
    for (const event of edit.events) plan.events.push(JSON.stringify(event));
    plan.notes.push(...formatHeldBackWarnings(name, edit));
    plan.heldBack += edit.heldBack;
  }
  return plan;
}

/** Later imports may have matched names to ids that this one added. Retracting it does not undo that. */
function dependentImportWarnings(record: ImportRecord, imports: readonly ImportRecord[]): string[] {
  const later = imports.filter(
    ({ id, retractedAt, matchedIds = 0 }) =>
      id > record.id && retractedAt === null && matchedIds > 0,
  );
  if (!record.newIds || record.retractedAt !== null || later.length === 0) return [];
  const ids = formatList(
    later.map(({ id }) => String(id)),
    'and',
  );
  return [
    `This import added ids, and import ${ids} matched names or emails while it stood. If one of these ids was wrong, retract that import too and import its files again.`,
  ];
}

function findImport(imports: readonly ImportRecord[], id: number | 'last'): ImportRecord {
  const record = id === 'last' ? imports.at(-1) : imports.find((each) => each.id === id);
  if (record) return record;
  const missing = id === 'last' ? 'This tenant has no imports' : `There is no import ${id}`;
  throw new LedgerError(
    'unknown-import',
    `${missing}. See \`whocould imports\`, or name events with --positions.`,
  );
}

/** An event that came with two imports stays until both are retracted. */
function positionsOfImport(
  record: ImportRecord,
  imports: readonly ImportRecord[],
  notes: string[],
): Position[] {
  const others = imports.filter((each) => each !== record && each.retractedAt === null);
  if (record.retractedAt !== null) {
    const latest = others.at(-1);
    notes.push(
      `Import ${record.id} had already been retracted.${latest ? ` The latest that stands is ${latest.id}.` : ''}`,
    );
    return [];
  }
  assertNoLaterSnapshot(record, others);
  const snapshot = others.findLast(({ id, isSnapshot }) => isSnapshot && id > record.id);
  if (snapshot) {
    notes.push(
      `The snapshot of import ${snapshot.id} stored only what the ledger lacked then. Import its files again, so that it supplies what goes with this.`,
    );
  }
  assertWithinLimit(record.coverage.size);
  const withdrawn = imports.filter((each) => !others.includes(each));
  const orphaned = new PositionSet(withdrawn.map(({ first, last }) => [first, last]));
  const stillGiven = new PositionSet(others.flatMap(({ coverage }) => coverage.ranges));
  const own = [...record.coverage].filter((position) => orphaned.has(position));
  const kept = own.filter((position) => stillGiven.has(position));
  if (kept.length > 0) {
    const ids = others
      .filter(({ coverage }) => kept.some((each) => coverage.has(each)))
      .map(({ id }) => String(id));
    notes.push(
      `Left standing: ${formatCount(kept.length, 'event')} that came with import ${formatList(ids, 'or')} too.`,
    );
  }
  return own.filter((position) => !stillGiven.has(position));
}

function assertNoLaterSnapshot(record: ImportRecord, others: readonly ImportRecord[]): void {
  const later = others.filter(({ id, isSnapshot }) => isSnapshot && id > record.id);
  if (!record.isSnapshot || later.length === 0) return;
  const ids = formatList(later.map(({ id }) => String(id)).reverse(), 'and');
  throw new LedgerError(
    'invalid-request',
    `Later snapshots stored only their differences from this one. First retract import ${ids}, and import their files again afterwards.`,
  );
}

function positionsOfRange(target: RetractionTarget, head: Position): Position[] {
  if ('import' in target) return [];
  if (target.last > head) {
    throw new LedgerError(
      'invalid-request',
      `Position ${target.last} lies past the end of the log, ${head}.`,
    );
  }
  assertWithinLimit(target.last - target.first + 1);
  return [...new PositionSet([[target.first, target.last]])];
}

function assertWithinLimit(count: number): void {
  if (count <= LIMITS.retractedEvents) return;
  const message = `One retraction may take back ${formatCount(LIMITS.retractedEvents, 'event')}. Take them back in parts, with --positions.`;
  throw new LedgerError('too-large', message);
}

async function loadRetractableEvents(
  { log }: Pick<Store, 'log'>,
  parser: EventParser,
  index: IdentityIndex,
  tenant: string,
  positions: readonly Position[],
  plan: RetractionPlan,
): Promise<RetractableEvent[]> {
  const chosen: RetractableEvent[] = [];
  let retractions = 0;
  let repeats = 0;
  let ofReviews = 0;
  let erasures = 0;
  for await (const entries of readEntriesAt(log, tenant, positions)) {
    const events = entries.map(({ position, event }) => {
      const parsed: unknown = JSON.parse(event);
      return { ...parser.identityOf(parsed), type: parser.parse(parsed).type, position };
    });
    const retracted = await logRetractionFinder(index)(events);
    for (const event of events) {
      if (event.type === 'event.retracted') retractions++;
      else if (isReviewSource(event.source)) ofReviews++;
      else if (isErasureType(event.type)) erasures++;
      else if (retracted.has(identityKey(event))) repeats++;
      else chosen.push(event);
    }
  }
  if (retractions > 0 && plan.import?.list === undefined) {
    const rule =
      'A retraction cannot be retracted: send its event again under a new id, or import its file again with --restore-retracted.';
    if (retractions === positions.length && !plan.import)
      throw new LedgerError('invalid-request', rule);
    plan.notes.push(`Left standing: ${formatCount(retractions, 'retraction')}. ${rule}`);
  }
  if (ofReviews > 0) {
    const rule = "A review's entries cannot be retracted: decide again, or start another review.";
    if (ofReviews === positions.length) throw new LedgerError('invalid-request', rule);
    plan.notes.push(`Left standing: ${formatCount(ofReviews, 'event')} of reviews. ${rule}`);
  }
  if (erasures > 0)
    plan.notes.push('Left standing: the record of an erasure, which cannot be undone.');
  if (repeats > 0) plan.notes.push(`Already retracted: ${formatCount(repeats, 'event')}.`);
  return chosen;
}
