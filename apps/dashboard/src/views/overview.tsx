import type { ReactNode } from 'react';
import { type Answer, useAnswer, useHasLicences, useListing } from '../api/answers';
import {
  Card,
  CaveatNotices,
  PeriodText,
  QueryResult,
  PersonLink,
  SpaceLink,
} from '../components/common';
import { DeltaSummary } from '../components/delta-summary';
import { itemsOf, DataTable, flexWidth } from '../components/data-table';
import { formatCount, useLocalizeTimes, useTimeFormatters } from '../utils/format';
import { Legend } from '../components/timeline';
import { TrendChart } from '../components/trend-chart';

const FINDING_LABELS: Record<Answer<'findings'>['items'][number]['kind'], string> = {
  'record-start': 'Start of the record',
  'before-baseline': 'Before the first snapshot',
  'before-policy': 'Policy adopted late',
  'stale-sync': 'Sync is behind',
  'used-while-denied': 'Used while denied',
  'doubted-groups': 'Groups in doubt',
  'snapshot-warning': 'Snapshot warning',
  'doubted-list': 'List may be incomplete',
  'import-conflict': 'Imports disagree',
  drift: 'Drift',
  'unknown-space-type': 'Unknown space type',
  'unknown-role': 'Unknown role',
  'member-without-licence': 'Member without licence',
  'unknown-licence': 'Unknown licence',
  'unmatched-licence': 'Unmatched licence',
  'grant-to-deleted-user': 'Grant to deleted user',
  lookalike: 'Ids that look alike',
  'deep-nesting': 'Deeply nested groups',
  contradiction: 'Contradiction',
  quarantine: 'Quarantine',
  webhook: 'Failing webhook',
};

const sum = (counts: Record<string, number>): number =>
  Object.values(counts).reduce((a, b) => a + b, 0);

export function OverviewView(): ReactNode {
  return (
    <>
      <QueryResult query={useAnswer('summary')}>
        {(summary) => (
          <>
            <CaveatNotices pages={[summary]} />
            <SummaryCards {...summary} />
          </>
        )}
      </QueryResult>
      <QueryResult query={useAnswer('trends', { points: '120' })}>
        {({ items }) => <Trends items={items} />}
      </QueryResult>
      <RecentChanges />
      <Findings />
    </>
  );
}

function SummaryCards({
  people,
  uncertain,
  spaces,
  licences,
  hasLicences,
  findings,
  health,
  policy,
}: Answer<'summary'>): ReactNode {
  const { moment } = useTimeFormatters();
  const byKind = Object.entries(licences)
    .sort(([, a], [, b]) => b - a)
    .map(
      ([name, count]) =>
        `${count.toLocaleString('en')}\u00a0${name || 'without a licence on record'}`,
    );
  const figures = [
    [
      'People with access',
      people,
      uncertain > 0 ? `and ${uncertain} more who may have it` : 'in at least one space',
    ],
    [
      'Active users',
      sum(licences),
      hasLicences ? byKind.join(' · ') : 'neither disabled nor deleted',
    ],
    ['Spaces', spaces, `under the policy ${policy}`],
    [
      'Open findings',
      sum(findings.counts) + health.quarantined,
      `${health.quarantined} in the quarantine`,
    ],
    [
      'Events',
      health.logEnd,
      health.lag > 0
        ? `${formatCount(health.lag, 'event')} still to be projected`
        : `up to date · last ${moment(health.lastRecordedAt ?? 0)}`,
    ],
  ] as const;
  return (
    <dl className="figures">
      {figures.map(([label, figure, detail]) => (
        <div key={label} className="card">
          <dt>{label}</dt>
          <dd>
            <strong>{figure.toLocaleString('en')}</strong>
            <small>{detail}</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Trends({ items }: Pick<Answer<'trends'>, 'items'>): ReactNode {
  const times = items.map(({ at }) => at);
  const hasLicences = useHasLicences();
  const licences = [...new Set(items.flatMap((each) => Object.keys(each.licences)))].map(
    (name) => ({
      name: name || 'not on record',
      values: items.map((each) => each.licences[name] ?? 0),
    }),
  );
  return (
    <div className="halves">
      <Card title="People with access">
        <TrendChart
          times={times}
          series={[{ name: 'People', values: items.map(({ people }) => people) }]}
        />
      </Card>
      {hasLicences && (
        <Card title="Licences" aside={<Legend kinds={licences.map(({ name }) => name)} />}>
          <TrendChart times={times} series={licences} />
        </Card>
      )}
    </div>
  );
}

function RecentChanges(): ReactNode {
  const listing = useListing('recent');
  const inZone = useLocalizeTimes();
  return (
    <Card
      title="Latest changes"
      aside={<small>In the order in which the ledger learned of them</small>}
    >
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Latest changes"
            listing={listing}
            rows={itemsOf(data)}
            empty="Nothing had changed by then. Move the date forward."
            columns={[
              [
                'Took effect',
                flexWidth(14, 1.4),
                ({ from, to, correction }) => (
                  <>
                    <PeriodText {...{ from, to }} /> {correction && <em className="tag">late</em>}
                  </>
                ),
              ],
              ['Person', flexWidth(9), (change) => <PersonLink {...change} />],
              ['Space', flexWidth(9), (change) => <SpaceLink {...change} />],
              ['What happened', flexWidth(18, 2.6), ({ summary }) => inZone(summary)],
              ['Actions', flexWidth(10, 1.2), (change) => <DeltaSummary {...change} />],
            ]}
          />
        )}
      </QueryResult>
    </Card>
  );
}

function Findings(): ReactNode {
  const listing = useListing('findings');
  const inZone = useLocalizeTimes();
  return (
    <Card title="Findings" aside={<small>What weakens the answers</small>}>
      <QueryResult query={listing}>
        {(data) => (
          <>
            <DataTable
              label="Findings"
              listing={listing}
              rows={itemsOf(data)}
              empty="Nothing weakens the answers."
              columns={[
                ['Kind', '13rem', ({ kind }) => FINDING_LABELS[kind]],
                ['Finding', flexWidth(18), ({ message }) => inZone(message)],
              ]}
            />
            {data.pages[0]?.notes.map((note) => (
              <p key={note}>
                <small>{inZone(note)}</small>
              </p>
            ))}
          </>
        )}
      </QueryResult>
    </Card>
  );
}
