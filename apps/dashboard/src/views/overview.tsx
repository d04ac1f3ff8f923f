import type { ReactNode } from 'react';
import { type Answer, useAnswer, useHasLicences, useListing } from '../api/answers';
import {
  Card,
  CaveatNotices,
  Link,
  PeriodText,
  QueryResult,
  PersonLink,
  SpaceLink,
} from '../components/common';
import { DeltaSummary } from '../components/delta-summary';
import { itemsOf, DataTable, flexWidth } from '../components/data-table';
import { formatCount, useTimeFormatters } from '../utils/format';
import { licenceLabel } from '../utils/words';
import { Legend } from '../components/timeline';
import { TrendChart } from '../components/trend-chart';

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
        `${count.toLocaleString('en')}\u00a0${name ? licenceLabel(name) : 'without a licence on record'}`,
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
      <Link to={{ view: 'findings' }}>See what to do about them</Link>,
    ],
    [
      'Events',
      health.logEnd,
      health.lag > 0
        ? `${formatCount(health.lag, 'event')} still to be worked in`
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
        <Card
          title="Licences"
          aside={<Legend kinds={licences.map(({ name }) => name)} labelOf={licenceLabel} />}
        >
          <TrendChart times={times} series={licences} />
        </Card>
      )}
    </div>
  );
}

function RecentChanges(): ReactNode {
  const listing = useListing('recent');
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
              ['Change', flexWidth(20, 3), (change) => <DeltaSummary {...change} />],
            ]}
          />
        )}
      </QueryResult>
    </Card>
  );
}
