import type { ReactNode } from 'react';
import { type Answer, useAnswer, useListing } from '../api/answers';
import { Card, Caveats, Loaded, Person, Space } from '../parts/basics';
import { Delta } from '../parts/delta';
import { itemsOf, Table, wide } from '../parts/table';
import { counted, sentenceCase, useTimes } from '../parts/text';
import { Legend } from '../parts/timeline';
import { TrendChart } from '../parts/trend-chart';

const sum = (counts: Record<string, number>): number =>
  Object.values(counts).reduce((a, b) => a + b, 0);

export function Overview(): ReactNode {
  return (
    <>
      <Loaded query={useAnswer('summary')}>
        {(summary) => (
          <>
            <Caveats answer={summary} />
            <Figures {...summary} />
          </>
        )}
      </Loaded>
      <Loaded query={useAnswer('trends', { points: '120' })}>
        {({ items }) => <Trends items={items} />}
      </Loaded>
      <Recent />
      <Findings />
    </>
  );
}

function Figures({
  people,
  uncertain,
  spaces,
  licences,
  findings,
  health,
  policy,
}: Answer<'summary'>): ReactNode {
  const { moment } = useTimes();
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
    ['Active users', sum(licences), byKind.join(' · ')],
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
        ? `${counted(health.lag, 'event')} still to be projected`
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
      <Card title="Licences" aside={<Legend kinds={licences.map(({ name }) => name)} />}>
        <TrendChart times={times} series={licences} />
      </Card>
    </div>
  );
}

function Recent(): ReactNode {
  const [listing, { moment }] = [useListing('recent'), useTimes()];
  return (
    <Card
      title="Latest changes"
      aside={<small>In the order in which the ledger learned of them</small>}
    >
      <Loaded query={listing}>
        {(data) => (
          <Table
            label="Latest changes"
            listing={listing}
            rows={itemsOf(data)}
            empty="Nothing had changed by then. Move the date forward."
            columns={[
              [
                'Took effect',
                wide(11),
                ({ from, correction }) => (
                  <>
                    {moment(from)} {correction && <em className="tag">late</em>}
                  </>
                ),
              ],
              ['Person', wide(9), (change) => <Person {...change} />],
              ['Space', wide(9), (change) => <Space {...change} />],
              ['Change', wide(14, 1.6), (change) => <Delta {...change} />],
              [
                'Because of',
                wide(10),
                ({ causes }) => (
                  <small>{[...new Set(causes.map(({ type }) => type))].join(', ')}</small>
                ),
              ],
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}

function Findings(): ReactNode {
  const listing = useListing('findings');
  return (
    <Card title="Findings" aside={<small>What weakens the answers</small>}>
      <Loaded query={listing}>
        {(data) => (
          <Table
            label="Findings"
            listing={listing}
            rows={itemsOf(data)}
            empty="Nothing weakens the answers."
            columns={[
              ['Kind', '13rem', ({ kind }) => sentenceCase(kind)],
              ['Finding', wide(18), ({ message }) => message],
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
