import { type ReactNode, useState } from 'react';
import { type Answer, useListing } from '../api/answers';
import { Card, Drawer, QueryResult } from '../components/common';
import { DataTable, flexWidth, itemsOf } from '../components/data-table';
import { SelectField } from '../components/form-parts';
import { EntityPicker } from '../components/pickers';
import { navigate, useUrlState } from '../state/url-state';
import { useTimeFormatters } from '../utils/format';
import { EVENT_LABELS, eventLabel } from '../utils/words';

type Entry = Answer<'events'>['items'][number];

const TYPES = [['', 'All events'] as const, ...Object.entries(EVENT_LABELS)];

export function LogView(): ReactNode {
  const { user, space, type } = useUrlState();
  // An entry of a review can be large, so the pages are short.
  const listing = useListing('events', {
    at: undefined,
    knownAt: undefined,
    user,
    space,
    type,
    newestFirst: 'true',
    explain: 'true',
    limit: '50',
  });
  const [opened, setOpened] = useState<Entry>();
  const { moment } = useTimeFormatters();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="user" placeholder="Anybody" />
        <EntityPicker kind="space" placeholder="All spaces" />
        <SelectField
          label="Kind of event"
          value={type}
          choices={TYPES}
          set={(value) => navigate({ type: value })}
        />
      </div>
      <Card
        title="Everything that the ledger was told"
        aside={<small>Newest first. Nothing here can be edited</small>}
      >
        <QueryResult query={listing}>
          {(data) => (
            <DataTable
              label="Log"
              listing={listing}
              rows={itemsOf(data)}
              empty="No event matches."
              columns={[
                [
                  'Event',
                  '6rem',
                  (entry) => (
                    <button
                      className="link"
                      aria-label={`Open event ${entry.position}`}
                      onClick={() => setOpened(entry)}
                    >
                      {entry.position}
                    </button>
                  ),
                ],
                ['Took effect', '11.5rem', ({ explained }) => explained && moment(explained.time)],
                [
                  'What happened',
                  flexWidth(11),
                  ({ explained, retractedBy }) => (
                    <>
                      {eventLabel(explained?.type ?? '')}{' '}
                      {retractedBy !== null && (
                        <em className="tag warn">taken back by event {retractedBy}</em>
                      )}
                    </>
                  ),
                ],
                ['About', flexWidth(14, 2), ({ explained }) => explained?.about.join(' · ')],
                ['By', flexWidth(8), ({ explained }) => explained?.actorName ?? explained?.actor],
                ['Recorded', '11.5rem', ({ recordedAt }) => <small>{moment(recordedAt)}</small>],
              ]}
            />
          )}
        </QueryResult>
      </Card>
      {opened && (
        <Drawer
          title={`Event ${opened.position}, as it was received`}
          onClose={() => setOpened(undefined)}
        >
          <p className="lead">
            Recorded on {moment(opened.recordedAt)}
            {opened.sentBy !== null && `, from ${opened.sentBy}`}.
          </p>
          <pre tabIndex={0}>{JSON.stringify(opened.event, null, 2)}</pre>
        </Drawer>
      )}
    </>
  );
}
