import {
  invalidParameterError,
  findContradictions,
  formatCount,
  type EntityHistory,
  type EntityKind,
  type Fact,
  formatTime,
  formatList,
  type ValidTime,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { paginateList } from '../../responses/paging';
import { formatReadableIso } from '../../responses/formatting';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { loadTenantState } from '../../state/tenant-state';
import { erasureFindings } from './erasure-findings';
import { FINDING_KINDS } from './finding-kinds';
import { type Finding, FINDINGS_RESPONSE, type FindingsResponse } from './findings.response';
import { importFindings } from './import-findings';
import { recordFindings } from './record-findings';
import { stateFindings } from './state-findings';
import { findSuspects } from './suspects';
import { editionNotes, syncFindings } from './sync-findings';
import { usageFindings } from './usage-findings';

export const FINDINGS_QUESTION = defineQuestion({
  summary: 'List gaps and conflicts in the data that make answers less reliable',
  required: [],
  optional: ['finding', 'at', ...PAGE_PARAMETERS],
  response: FINDINGS_RESPONSE,
  answer: withSnapshot(answerFindings),
});

async function answerFindings(
  snapshot: ReadSnapshot,
  query: ParsedQuery,
  store: Pick<Store, 'log' | 'quarantine' | 'imports' | 'webhooks' | 'erasures'>,
): Promise<FindingsResponse> {
  const { params, at } = query;
  if (params.finding !== undefined && !FINDING_KINDS.some((kind) => kind === params.finding)) {
    throw invalidParameterError('finding', `must be ${formatList(FINDING_KINDS, 'or')}`);
  }
  const { findings: misuses, usage, notes } = await usageFindings(snapshot, at);
  const all = [
    ...misuses,
    ...(await syncFindings(snapshot, at)),
    ...(await recordFindings(snapshot, store.log)),
    ...(await importFindings(snapshot, await store.imports.list(snapshot.tenant))),
    ...(await factFindings(snapshot, at)),
    ...(await erasureFindings(store, snapshot.tenant)),
  ];
  const waiting = await store.quarantine.countWaiting(snapshot.tenant);
  if (waiting > 0) {
    all.push({
      kind: 'quarantine',
      message: `${formatCount(waiting, 'message')} in the quarantine may be changes that answers lack.`,
    });
  }
  for (const { id, failingSince, lastError } of await store.webhooks.list(snapshot.tenant)) {
    if (failingSince === null) continue;
    const time = formatTime(failingSince);
    const message = `The webhook ${id} has been failing since ${formatReadableIso(time)}: ${lastError ?? ''}. Its changes are kept until it works again.`;
    all.push({ kind: 'webhook', message, time });
  }
  all.sort((a, b) => FINDING_KINDS.indexOf(a.kind) - FINDING_KINDS.indexOf(b.kind));

  const counts: FindingsResponse['counts'] = {};
  for (const { kind } of all) counts[kind] = (counts[kind] ?? 0) + 1;
  const isWanted = ({ kind }: Finding): boolean => kind === (params.finding ?? kind);
  return {
    ...(await paginateList(query, snapshot.position, all, isWanted)),
    counts,
    usage,
    notes: [...notes, ...editionNotes(snapshot, at)],
    position: snapshot.position,
    at: formatTime(at),
  };
}

async function factFindings(snapshot: ReadSnapshot, at: ValidTime): Promise<Finding[]> {
  const clashes: [kind: EntityKind, Fact, Fact][] = [];
  const suspects = snapshot.isLatest ? await findSuspects(snapshot, at) : undefined;
  const visit = (entityHistory: EntityHistory, kind: EntityKind): void => {
    for (const pair of findContradictions(entityHistory)) clashes.push([kind, ...pair]);
  };
  const state = await loadTenantState(snapshot, at, visit, suspects?.scope);
  const licences = state.licences.filter(
    ({ subject }) => suspects?.unmatchedSubjects.has(subject) ?? true,
  );
  const names = await snapshot.names(clashes.map(([, { entity }]) => entity));
  const contradictions = clashes.map(([kind, a, b]): Finding => {
    const id = names.id(a.entity);
    const time = formatTime(a.time);
    const about =
      kind === 'tenant' ? 'the tenant' : `the ${kind} ${names.label(a.entity, a.time) ?? id}`;
    const message = `Events ${a.position} and ${b.position} disagree about ${about} at the same instant, ${formatReadableIso(time)}. The later in the log counts.`;
    const named = kind === 'user' || kind === 'space' || kind === 'subject' ? { [kind]: id } : {};
    return { kind: 'contradiction', message, ...named, time, positions: [a.position, b.position] };
  });
  return [...stateFindings({ ...state, licences }, snapshot.policyAt(at)), ...contradictions];
}
