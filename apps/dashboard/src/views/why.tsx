import { Fragment, type ReactNode } from 'react';
import { type Answer, useAnswer, useRoute } from '../api/answers';
import {
  CaveatNotices,
  DecisionBadge,
  DownloadButton,
  Drawer,
  QueryResult,
} from '../components/common';
import { restyleTimes, useTimeFormatters } from '../utils/format';
import { eventLabel, licenceLabel, useRoleLabel } from '../utils/words';
import { navigate, useUrlState } from '../state/url-state';

/** The time of a policy that was adopted before the tenant had any data. */
const BEFORE_ALL_DATA = 0;

type Events = Answer<'why'>['licence']['events'];

export function WhyDrawer(): ReactNode {
  const { why: user, whyAction: action, whyAt, whyResource: resource, space, at } = useUrlState();
  const routeOf = useRoute();
  const question = { user, space: resource ? undefined : space, resource, action, at: whyAt ?? at };
  return (
    <Drawer
      title="Why"
      onClose={() =>
        navigate({ why: undefined, whyAction: undefined, whyAt: undefined, whyResource: undefined })
      }
    >
      <QueryResult query={useAnswer('why', { ...question, plain: 'true' })}>
        {(answer) => <WhyExplanation {...answer} />}
      </QueryResult>
      <DownloadButton route={routeOf('packs/why', question)} name="why.pack.json">
        Evidence pack
      </DownloadButton>
    </Drawer>
  );
}

function WhyExplanation(why: Answer<'why'>): ReactNode {
  const { routes, licence, policy, requires, summary, userState, spaceState, endedBy } = why;
  const { caveats, expiredAt, retracted, lastUsed, usageCoverage } = why;
  const { tz } = useUrlState();
  const labelOf = useRoleLabel();
  const { moment } = useTimeFormatters();
  return (
    <>
      <p className="lead">
        <DecisionBadge {...why} /> {why.userName ?? why.user} · {why.label} ·{' '}
        {why.spaceName ?? why.space} · {moment(why.at)} {tz}
      </p>
      <CaveatNotices pages={[why]} />
      <ol className="route">
        <Step
          kind="Person"
          name={why.userName ?? why.user}
          detail={userState.status}
          events={userState.events}
        />
        {routes.map(({ role, kind, chain, includes, permits, events }, index) => (
          <Fragment key={index}>
            {chain.map(({ group, groupName, event }, depth) => (
              <Step
                key={group}
                kind={depth === 0 ? 'Group' : 'Within the group'}
                name={groupName ?? group}
                events={events.filter(({ position }) => position === event)}
              />
            ))}
            <Step
              kind={kind === 'admin' ? 'Admin role' : 'Role'}
              name={labelOf(role)}
              detail={`which ${includes.length > 0 ? `includes ${includes.map(labelOf).join(', ')} and ` : ''}${permits ? 'permits' : 'does not settle'} this`}
              events={events.slice(0, 1)}
            />
          </Fragment>
        ))}
        {routes.length === 0 && <Step kind="Role" name="None" events={[]} />}
        {endedBy && (
          <Step
            kind="Earlier access"
            name={expiredAt === null ? 'Ended' : `Ran out on ${moment(expiredAt)}`}
            events={[endedBy]}
          />
        )}
        {retracted.length > 0 && (
          <Step
            kind="Taken back"
            name="No longer counted"
            detail={retracted
              .map(({ event, retractedBy }) => `event ${event}, by event ${retractedBy}`)
              .join(' · ')}
            events={[]}
          />
        )}
        {licence.source !== 'not-needed' && (
          <Step
            kind="Licence"
            name={licence.name === null ? 'Not on record' : licenceLabel(licence.name)}
            detail={licence.source}
            events={licence.events}
          />
        )}
        {requires.any.length > 0 && (
          <Step
            kind="Also needs"
            name={requires.any.join(' or ')}
            events={[...requires.metBy.flatMap(({ events }) => events), ...requires.metDirectlyBy]}
          />
        )}
        <Step
          kind="Rule"
          name={`${why.label} in a ${spaceState.type ?? 'untyped'} space`}
          detail={[
            policy.name,
            ...policy.rules.map(
              ({ table, allow }) =>
                `${licenceLabel(table)}: ${allow.map((term) => term.split('+').map(labelOf).join(' with ')).join(', ') || 'nobody'}`,
            ),
          ].join(' · ')}
          events={policy.events}
        />
        {usageCoverage && (
          <Step
            kind="Last used"
            name={lastUsed === null ? 'No use on record' : moment(lastUsed)}
            detail={`the record of use covers ${moment(usageCoverage.from)} to ${moment(usageCoverage.to)}`}
            events={[]}
          />
        )}
      </ol>
      <h3>In words</h3>
      <div className="sentences">
        {summary
          .filter((text) => !caveats.some(({ message }) => message === text))
          .map((text, index) => (
            <p key={index}>{restyleTimes(text)}</p>
          ))}
      </div>
    </>
  );
}

function Step({
  kind,
  name,
  detail,
  events,
}: {
  kind: string;
  name: string;
  detail?: string;
  events: Events;
}): ReactNode {
  const { moment } = useTimeFormatters();
  return (
    <li>
      <small className="kind">{kind}</small>
      <strong>{name}</strong> <small>{detail}</small>
      {events.map(({ position, type, time, actor, actorName, foundBy, data }) => (
        <p key={position}>
          <span title={type}>{eventLabel(type)}</span> {foundBy && `found by ${foundBy} `}
          {Date.parse(time) === BEFORE_ALL_DATA ? 'from the start' : `on ${moment(time)}`}
          {actor !== null && ` by ${actorName ?? actor}`}
          {typeof data?.until === 'string' && `, until ${moment(data.until)}`}{' '}
          <small>·&nbsp;event&nbsp;{position}</small>
        </p>
      ))}
    </li>
  );
}
