import { type ReactNode, useState } from 'react';
import { type Answer, useAnswer, useListing } from '../api/answers';
import { Card, EmptyState, Link, QueryResult } from '../components/common';
import { DataTable, flexWidth, itemsOf } from '../components/data-table';
import { restyleTimes } from '../utils/format';

type Kind = Answer<'findings'>['items'][number]['kind'];

const SHOWN_AT_FIRST = 3;

const ADVICE: Record<Kind, readonly [title: string, advice: string, view?: string]> = {
  'record-start': [
    'Start of the record',
    'Nothing needs doing, unless you must answer for earlier dates. Then import older lists or events.',
  ],
  'before-baseline': [
    'Before the first snapshot',
    'Treat answers about that time as incomplete, or import an older list.',
  ],
  'before-policy': [
    'Policy adopted late',
    'If the policy applied earlier, adopt it again with that earlier date.',
    'policy',
  ],
  'stale-sync': [
    'Sync is behind',
    'Ask whoever runs the ledger to check the sync and its credential. Until then, recent changes are missing.',
  ],
  'used-while-denied': [
    'Used while denied',
    'Either the ledger has missed a grant, or somebody got in without one. Check their access in the source system.',
  ],
  'doubted-groups': [
    'Groups in doubt',
    "Check that Qlik is told of people's groups when they sign in, and sync again.",
  ],
  webhook: [
    'Failing webhook',
    'Check that its receiver is up, and send it a test. Changes wait until it answers.',
    'webhooks',
  ],
  'unfinished-erasure': [
    'Unfinished erasure',
    'Ask an admin to erase that person again, which finishes it.',
  ],
  'snapshot-warning': [
    'Snapshot warning',
    'Remove the cause that it names, which is often a credential with too few rights, and sync again.',
  ],
  'doubted-list': [
    'List may be incomplete',
    'If the file was cut or filtered, take the import back. If it is whole, import it again and confirm the removals.',
    'imports',
  ],
  'import-conflict': [
    'Imports disagree',
    'Find out which side is right, and take the other back.',
    'imports',
  ],
  drift: [
    'Changes that no event reported',
    'The ledger has caught up, but knows their time only roughly. Check that events still arrive, and take snapshots more often.',
  ],
  'unknown-space-type': [
    'Unknown type of space',
    "Import the space's type, or add that type to the policy. Until then, every answer about the space is unknown.",
    'policy',
  ],
  'unknown-role': [
    'Unknown role',
    'Correct a misspelt role by importing it again, or add the role to the policy.',
    'policy',
  ],
  'member-without-licence': [
    'Member without a licence on record',
    'Import their licence, or remove the role in the source system if they should have no access.',
  ],
  'unknown-licence': [
    'Unknown licence',
    'Correct its spelling, or add the licence to the policy.',
    'policy',
  ],
  'unmatched-licence': [
    'Licence that matches nobody',
    'Import the user who has this subject, or free the seat in the source system.',
  ],
  'grant-to-deleted-user': [
    'Role given to a deleted account',
    'If the person is back, record that their account was created again. Otherwise remove the role at its source.',
  ],
  lookalike: [
    'Ids that look alike',
    'If they are the same, take back the import with the wrong spelling and import it again. Until then, ask about both.',
    'imports',
  ],
  'deep-nesting': [
    'Deeply nested groups',
    'Check these groups in the source system for a mistake. Answers still count every level.',
    'group',
  ],
  contradiction: [
    'Events that contradict each other',
    'Find out which is right, and take the other back.',
    'log',
  ],
  quarantine: ['Messages in the quarantine', 'Mend and retry each, or dismiss it.', 'quarantine'],
};

export function FindingsView(): ReactNode {
  return (
    <QueryResult query={useAnswer('findings', { limit: '1' })}>
      {({ counts, notes }) => {
        const kinds = Object.entries(counts) as [Kind, number][];
        return (
          <>
            {kinds.length === 0 && <EmptyState>Nothing weakens the answers.</EmptyState>}
            {kinds.map(([kind, count]) => (
              <FindingCard key={kind} kind={kind} count={count} />
            ))}
            {notes.map((note) => (
              <small key={note}>{restyleTimes(note)}</small>
            ))}
          </>
        );
      }}
    </QueryResult>
  );
}

function FindingCard({ kind, count }: { kind: Kind; count: number }): ReactNode {
  const [title, advice, view] = ADVICE[kind];
  const [isOpen, setOpen] = useState(count <= SHOWN_AT_FIRST);
  return (
    <Card title={count > 1 ? `${title} (${count.toLocaleString('en')})` : title}>
      <p>
        <b>What to do:</b> {advice} {view && <Link to={{ view }}>Go there →</Link>}
      </p>
      {isOpen ? (
        <FindingList kind={kind} label={title} />
      ) : (
        <div className="buttons">
          <button onClick={() => setOpen(true)}>Show them</button>
        </div>
      )}
    </Card>
  );
}

function FindingList({ kind, label }: { kind: Kind; label: string }): ReactNode {
  const listing = useListing('findings', { finding: kind, limit: '1000' });
  return (
    <QueryResult query={listing}>
      {(data) => (
        <DataTable
          {...{ label, listing }}
          rows={itemsOf(data)}
          empty="These have been settled."
          columns={[
            ['Finding', flexWidth(14), ({ message }) => restyleTimes(message)],
            [
              'See',
              '8rem',
              ({ user, space }) =>
                user !== undefined ? (
                  <Link to={{ view: 'person', user }}>The person</Link>
                ) : (
                  space !== undefined && <Link to={{ view: 'space', space }}>The space</Link>
                ),
            ],
          ]}
        />
      )}
    </QueryResult>
  );
}
