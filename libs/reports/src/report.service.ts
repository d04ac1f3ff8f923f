import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  chunksOf,
  distinct,
  type EntityKey,
  formatCount,
  formatEnd,
  formatTime,
  invalidParameterError,
  type Period,
} from '@whocould/domain';
import { readRoster, type Roster } from '@whocould/ingest';
import { EntityHistoryCache } from '@whocould/projection';
import {
  ActorCache,
  buildShareIndex,
  type Caveat,
  caveatMessages,
  distinctCaveats,
  findCaveats,
  findPossibleHolders,
  findRestoreCaveats,
  parseImportQuery,
  parseLimit,
  parseQuery,
  parseWholeNumber,
  periodOf,
  type RawParameters,
  type ReadSnapshot,
  recordFields,
  REPORT_SPECS,
  type ReportName,
  ROSTER_SPEC,
  RUNS_SPEC,
  sentenceInZone,
  SnapshotService,
  TenantsService,
  UserBatch,
  validateParameters,
} from '@whocould/queries';
import { type ReportRunRow, Store } from '@whocould/storage';
import { DutyRuleDto } from './duty-rules.dto';
import { findReportFormat, type ReportFormat, writeReport } from './formats/formats';
import { planAccessReview } from './plans/access-review';
import { planJoinersMoversLeavers } from './plans/joiners-movers-leavers';
import { planLateCorrections } from './plans/late-corrections';
import { planLeavers } from './plans/leavers';
import { planLicenceMismatch } from './plans/licence-mismatch';
import { planPrivilegedAccess } from './plans/privileged-access';
import { planSeparationOfDuties } from './plans/separation-of-duties';
import type { ReportHeader, ReportPlanner, ReportRow, ReportTotals } from './report';
import { planUnusedAccess } from './plans/unused-access';

const USERS_PER_COHORT = 50;
/** Reading this many events in order costs about as much as seeking those of one user's roles. */
const EVENTS_PER_USER = 100;
export const MAX_SPACES = 200;

const PLANNERS: Record<ReportName, ReportPlanner> = {
  'access-review': planAccessReview,
  'joiners-movers-leavers': planJoinersMoversLeavers,
  'privileged-access': planPrivilegedAccess,
  'separation-of-duties': planSeparationOfDuties,
  'licence-mismatch': planLicenceMismatch,
  'unused-access': planUnusedAccess,
  'late-corrections': planLateCorrections,
  leavers: planLeavers,
};

export interface ReportRequest {
  /** `space` may be a list. */
  readonly parameters: RawParameters;
  readonly rules?: readonly DutyRuleDto[];
  /** The file from HR, for the report of leavers. */
  readonly roster?: Uint8Array;
  readonly by: string;
}

export interface ReportRunsPage {
  readonly items: (Omit<ReportRunRow, 'time'> & { time: string })[];
  readonly next: string | null;
}

@Injectable()
export class ReportService {
  constructor(
    private readonly store: Store,
    private readonly snapshots: SnapshotService,
    private readonly tenants: TenantsService,
  ) {}

  /** Validates everything up front. The content is computed lazily, and holds no read open between batches. */
  async run(
    tenant: string,
    name: ReportName,
    { parameters, rules, roster: file, by }: ReportRequest,
  ): Promise<{ format: ReportFormat; content: AsyncIterable<string | Uint8Array> }> {
    // `map` may be a list, and is checked with the roster.
    const { space, ...rest }: RawParameters = file ? { ...parameters, map: undefined } : parameters;
    const ids = distinct([space ?? []].flat()).map(
      (each) =>
        validateParameters({ required: ['space'], optional: [] }, { space: each }).space ?? '',
    );
    if (ids.length > MAX_SPACES)
      throw invalidParameterError('space', `may name up to ${formatCount(MAX_SPACES, 'space')}`);
    const query = parseQuery(tenant, name, REPORT_SPECS[name], rest, this.store.clock());
    const { params } = query;
    const period = periodOf(query);
    const format = findReportFormat(query.params.format);
    const roster = file && (await openRoster(file, parameters));

    const { header, report, users, shares } = await this.snapshots.read(
      tenant,
      query.consistency,
      async (snapshot) => {
        const keys: EntityKey[] = [];
        for (const id of ids) keys.push(await snapshot.key('space', id));
        const spaces = ids.length > 0 ? keys : undefined;
        const positionAt = (time: number): Promise<number> =>
          this.store.log.positionAt(tenant, time);
        const policies = snapshot.policiesWithin(period);
        const hasLicences = policies.some((policy) => policy.hasLicences);
        const report = await PLANNERS[name](
          { given: params, period, spaces, hasLicences, rules, roster, positionAt },
          snapshot,
        );
        const shares = await buildShareIndex(snapshot);
        const users = await findPossibleHolders(snapshot, spaces, shares);
        const record = {
          ...recordFields(snapshot.beginning, period.from),
          caveats: [
            ...(await loadReportCaveats(snapshot, period, spaces, users)),
            ...(await findRestoreCaveats(
              this.store.trail,
              tenant,
              snapshot.position,
              query.consistency.knownAt,
            )),
          ],
        };
        const header: ReportHeader = {
          report: name,
          title: REPORT_SPECS[name].summary,
          tenant,
          ...(query.period
            ? { from: formatTime(period.from), to: formatEnd(period.to) }
            : { at: formatTime(query.at) }),
          zone: params.tz ?? 'UTC',
          spaces: spaces ? ids : null,
          position: snapshot.position,
          policies: distinct(policies.map((policy) => policy.name)),
          ...record,
          notes: [
            ...caveatMessages(record),
            ...report.notes,
            `A date that was given without a zone was taken to be in ${params.tz ?? 'UTC'}. The rows show times in ${format.extension === 'json' ? 'UTC' : (params.tz ?? 'UTC')}.`,
          ].map((note) => sentenceInZone(note, params.tz)),
          columns: report.columns.filter((column) => hasLicences || column !== 'licence'),
        };
        return { header, report, shares, users };
      },
    );
    const { position } = header;
    await this.store.trail.addReportRun(tenant, {
      time: this.store.clock(),
      by,
      report: name,
      position,
      parameters: JSON.stringify({ ...parameters, rules }),
    });

    const { snapshots } = this;
    const totals: ReportTotals = { rows: 0, unknown: 0 };
    async function* rows(): AsyncGenerator<ReportRow[]> {
      const cache = new EntityHistoryCache();
      const actors = users.length * EVENTS_PER_USER > position ? new ActorCache() : undefined;
      for (const cohort of chunksOf(users, USERS_PER_COHORT)) {
        const made = await snapshots.read(tenant, { atPosition: position }, async (snapshot) =>
          report.buildRows(
            await UserBatch.load(
              snapshot,
              cohort,
              shares,
              snapshot.historyWithCache(cache),
              actors,
            ),
          ),
        );
        totals.rows += made.length;
        totals.unknown += made.filter(report.isUnknown).length;
        yield made;
        await setImmediate();
      }
    }
    return { format, content: writeReport(format, header, rows(), totals) };
  }

  async runs(tenant: string, raw: RawParameters): Promise<ReportRunsPage> {
    const params = validateParameters(RUNS_SPEC, raw);
    const limit = parseLimit(params.limit);
    await this.tenants.requireHead(tenant);
    const runs = await this.store.trail.listReportRuns(
      tenant,
      parseWholeNumber('after', params.after, 0) ?? 0,
      limit + 1,
    );
    const hasMore = runs.splice(limit).length > 0;
    return {
      items: runs.map((run) => ({ ...run, time: formatTime(run.time) })),
      next: hasMore ? String(runs.at(-1)?.run) : null,
    };
  }
}

function openRoster(file: Uint8Array, parameters: RawParameters): Promise<Roster> {
  const given = Object.fromEntries(ROSTER_SPEC.optional.map((name) => [name, parameters[name]]));
  return readRoster([file], parseImportQuery(given, ROSTER_SPEC));
}

/** Leaves out caveats about shares, because each report's notes say whether it counts them. */
export async function loadReportCaveats(
  snapshot: ReadSnapshot,
  period: Period,
  spaces: readonly EntityKey[] | undefined,
  users: readonly EntityKey[],
): Promise<Caveat[]> {
  const caveats: Caveat[] = [];
  for (const [index, space] of (spaces ?? [undefined]).entries()) {
    const topic = { space, users: index === 0 ? users : [], ignoresShares: true };
    caveats.push(...(await findCaveats(snapshot, { ...topic, periods: [period] })));
  }
  return distinctCaveats(caveats);
}
