import { setImmediate as breathe } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  badParameter,
  chunksOf,
  counted,
  distinct,
  type EntityKey,
  formatEnd,
  formatTime,
  type Period,
} from '@whocould/domain';
import {
  type Caveat,
  caveatsOf,
  caveatsOn,
  checkedTexts,
  Cohort,
  distinctCaveats,
  indexShares,
  parseBySpec,
  parseLimit,
  periodOf,
  possibleHolders,
  type RawParameters,
  Reader,
  type Reading,
  recordFields,
  type ReportName,
  REPORTS,
  RUNS,
  Tenants,
  wholeNumber,
} from '@whocould/queries';
import { type Run, Store } from '@whocould/storage';
import { DutyRuleDto } from './duty-rules.dto';
import { type Format, formatNamed } from './formats/formats';
import { accessReview } from './plans/access-review';
import { joinersMoversLeavers } from './plans/joiners-movers-leavers';
import { lateCorrections } from './plans/late-corrections';
import { licenceMismatch } from './plans/licence-mismatch';
import { privilegedAccess } from './plans/privileged-access';
import { separationOfDuties } from './plans/separation-of-duties';
import type { Cover, Ending, Plan, Row } from './report';

const USERS_PER_COHORT = 50;
const MAX_SPACES = 200;

const PLANS: Record<ReportName, Plan> = {
  'access-review': accessReview,
  'joiners-movers-leavers': joinersMoversLeavers,
  'privileged-access': privilegedAccess,
  'separation-of-duties': separationOfDuties,
  'licence-mismatch': licenceMismatch,
  'late-corrections': lateCorrections,
};

export interface ReportOrder {
  /** `space` may be a list. */
  readonly parameters: RawParameters;
  readonly rules?: readonly DutyRuleDto[];
  readonly by: string;
}

export interface RunsPage {
  readonly items: (Omit<Run, 'time'> & { time: string })[];
  readonly next: string | null;
}

@Injectable()
export class Reporter {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly tenants: Tenants,
  ) {}

  /** Every refusal comes before the content, which is worked out as it is read and holds nothing of the store in between. */
  async run(
    tenant: string,
    name: ReportName,
    { parameters, rules, by }: ReportOrder,
  ): Promise<{ format: Format; content: AsyncIterable<string | Uint8Array> }> {
    const { space, ...rest } = parameters;
    const ids = distinct([space ?? []].flat()).map(
      (each) => checkedTexts({ required: ['space'], optional: [] }, { space: each }).space ?? '',
    );
    if (ids.length > MAX_SPACES)
      throw badParameter('space', `may name up to ${counted(MAX_SPACES, 'space')}`);
    const query = parseBySpec(tenant, name, REPORTS[name], rest, this.store.clock());
    const [{ given }, period, format] = [query, periodOf(query), formatNamed(query.given.format)];

    const { cover, report, users, shares } = await this.reader.read(
      tenant,
      query.knowledge,
      async (reading) => {
        const keys: EntityKey[] = [];
        for (const id of ids) keys.push(await reading.key('space', id));
        const spaces = ids.length > 0 ? keys : undefined;
        const positionAt = (time: number): Promise<number> =>
          this.store.log.positionAt(tenant, time);
        const policies = reading.policiesWithin(period);
        const hasLicences = policies.some((policy) => policy.hasLicences);
        const report = await PLANS[name](
          { given, period, spaces, hasLicences, rules, positionAt },
          reading,
        );
        const shares = await indexShares(reading);
        const users = await possibleHolders(reading, spaces, shares);
        const record = {
          ...recordFields(reading.beginning, period.from),
          caveats: await caveatsOfReport(reading, period, spaces, users),
        };
        const cover: Cover = {
          report: name,
          title: REPORTS[name].summary,
          tenant,
          ...(query.period
            ? { from: formatTime(period.from), to: formatEnd(period.to) }
            : { at: formatTime(query.at) }),
          zone: given.tz ?? 'UTC',
          spaces: spaces ? ids : null,
          position: reading.position,
          policies: distinct(policies.map((policy) => policy.name)),
          ...record,
          notes: [
            ...caveatsOf(record),
            ...report.notes,
            'Dates were read in the zone. All times shown are UTC.',
          ],
          columns: report.columns.filter((column) => hasLicences || column !== 'licence'),
        };
        return { cover, report, shares, users };
      },
    );
    const { position } = cover;
    await this.store.trail.addRun(tenant, {
      time: this.store.clock(),
      by,
      report: name,
      position,
      parameters: JSON.stringify({ ...parameters, rules }),
    });

    const { reader } = this;
    const ending: Ending = { rows: 0, unknown: 0 };
    async function* rows(): AsyncGenerator<Row[]> {
      for (const cohort of chunksOf(users, USERS_PER_COHORT)) {
        const made = await reader.read(tenant, { atPosition: position }, async (reading) =>
          report.rowsOf(await Cohort.load(reading, cohort, shares)),
        );
        ending.rows += made.length;
        ending.unknown += made.filter(report.isUnknown).length;
        yield made;
        await breathe();
      }
    }
    return { format, content: format.write(cover, rows(), ending) };
  }

  async runs(tenant: string, raw: RawParameters): Promise<RunsPage> {
    const given = checkedTexts(RUNS, raw);
    const limit = parseLimit(given.limit);
    await this.tenants.headOf(tenant);
    const runs = await this.store.trail.runs(
      tenant,
      wholeNumber('after', given.after, 0) ?? 0,
      limit + 1,
    );
    const hasMore = runs.splice(limit).length > 0;
    return {
      items: runs.map((run) => ({ ...run, time: formatTime(run.time) })),
      next: hasMore ? String(runs.at(-1)?.run) : null,
    };
  }
}

/** Each report says in its notes whether it counts shares. */
async function caveatsOfReport(
  reading: Reading,
  period: Period,
  spaces: readonly EntityKey[] | undefined,
  users: readonly EntityKey[],
): Promise<Caveat[]> {
  const caveats: Caveat[] = [];
  for (const [index, space] of (spaces ?? [undefined]).entries()) {
    const topic = { space, users: index === 0 ? users : [], ignoresShares: true };
    caveats.push(...(await caveatsOn(reading, { ...topic, periods: [period] })));
  }
  return distinctCaveats(caveats);
}
