import {
  badParameter,
  contradictionsIn,
  counted,
  type EntityKind,
  type Fact,
  formatTime,
  listed,
  type ValidTime,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { pageOfList } from '../../responses/paging';
import { readable } from '../../responses/wording';
import type { Reading } from '../../snapshot/reading';
import { tenantStateAt } from '../../state/tenant-state';
import { FINDING_KINDS } from './finding-kinds';
import { type Finding, FINDINGS_RESPONSE, type FindingsResponse } from './findings.response';
import { importFindings } from './import-findings';
import { recordFindings } from './record-findings';
import { stateFindings } from './state-findings';

export const FINDINGS_QUESTION = defineQuestion({
  summary: 'What weakens the answers',
  required: [],
  optional: ['finding', 'at', ...PAGE_PARAMETERS],
  response: FINDINGS_RESPONSE,
  answer: inSnapshot(findings),
});

async function findings(
  reading: Reading,
  query: Query,
  store: Pick<Store, 'log' | 'quarantine' | 'imports'>,
): Promise<FindingsResponse> {
  const { given, at } = query;
  if (given.finding !== undefined && !FINDING_KINDS.some((kind) => kind === given.finding)) {
    throw badParameter('finding', `must be ${listed(FINDING_KINDS, 'or')}`);
  }
  const all = [
    ...(await recordFindings(reading, store.log)),
    ...(await importFindings(reading, await store.imports.of(reading.tenant))),
    ...(await factFindings(reading, at)),
  ];
  const waiting = await store.quarantine.countWaiting(reading.tenant);
  if (waiting > 0) {
    all.push({
      kind: 'quarantine',
      message: `${counted(waiting, 'message')} in the quarantine may be changes that answers lack.`,
    });
  }
  all.sort((a, b) => FINDING_KINDS.indexOf(a.kind) - FINDING_KINDS.indexOf(b.kind));

  const counts: FindingsResponse['counts'] = {};
  for (const { kind } of all) counts[kind] = (counts[kind] ?? 0) + 1;
  const isWanted = ({ kind }: Finding): boolean => kind === (given.finding ?? kind);
  return {
    ...(await pageOfList(query, reading.position, all, isWanted)),
    counts,
    position: reading.position,
    at: formatTime(at),
  };
}

async function factFindings(reading: Reading, at: ValidTime): Promise<Finding[]> {
  const clashes: [kind: EntityKind, Fact, Fact][] = [];
  const state = await tenantStateAt(reading, at, (dossier, kind) => {
    for (const pair of contradictionsIn(dossier)) clashes.push([kind, ...pair]);
  });
  const names = await reading.names(clashes.map(([, { entity }]) => entity));
  const contradictions = clashes.map(([kind, a, b]): Finding => {
    const [id, time] = [names.id(a.entity), formatTime(a.time)];
    const about =
      kind === 'tenant' ? 'the tenant' : `the ${kind} ${names.label(a.entity, a.time) ?? id}`;
    const message = `Events ${a.position} and ${b.position} disagree about ${about} at the same instant, ${readable(time)}. The later in the log counts.`;
    const named = kind === 'user' || kind === 'space' || kind === 'subject' ? { [kind]: id } : {};
    return { kind: 'contradiction', message, ...named, time, positions: [a.position, b.position] };
  });
  return [...stateFindings(state, reading.policyAt(at)), ...contradictions];
}
