import type { ReactNode } from 'react';
import { type Answer, useAnswer, useHasLicences, useListing } from '../api/answers';
import { Card, Caveats, During, Loaded, Person, Space } from '../parts/basics';
import { Delta } from '../parts/delta';
import { itemsOf, Table, wide } from '../parts/table';
import { counted, useInZone, useTimes } from '../parts/text';
import { Legend } from '../parts/timeline';
import { TrendChart } from '../parts/trend-chart';

const FINDINGS: Record<Answer<'findings'>['items'][number]['kind'], string> = {
  'record-start': 'Start of the record',
  'before-baseline': 'Before the first snapshot',
  'before-policy': 'Policy adopted late',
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
};

const sum = (counts: Record<string, number>): number =>
  Object.values(counts).reduce((a, b) => a + b, 0);

export function Overview(): ReactNode {
  return (
    <>
      <Loaded query={useAnswer('summary')}>
        {(summary) => (
          <>
            <Caveats pages={[summary]} />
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
  hasLicences,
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
  const [times, hasLicences] = [items.map(({ at }) => at), useHasLicences()];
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

function Recent(): ReactNode {
  const listing = useListing('recent');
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
                wide(14, 1.4),
                ({ from, to, correction }) => (
                  <>
                    <During {...{ from, to }} /> {correction && <em className="tag">late</em>}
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
  const [listing, inZone] = [useListing('findings'), useInZone()];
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
              ['Kind', '13rem', ({ kind }) => FINDINGS[kind]],
              ['Finding', wide(18), ({ message }) => inZone(message)],
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
