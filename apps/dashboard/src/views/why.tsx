import { type ReactNode, useEffect, useRef } from 'react';
import { type Answer, useAnswer, usePath } from '../api/answers';
import { Decision, Download, Loaded } from '../parts/basics';
import { useTimes } from '../parts/text';
import { go, useAddress } from '../state/address';

type Events = Answer<'why'>['licence']['events'];

export function Why(): ReactNode {
  const [{ why: user, whyAction: action, whyAt, space, at }, pathOf] = [useAddress(), usePath()];
  const [question, dialog] = [
    { user, space, action, at: whyAt ?? at },
    useRef<HTMLDialogElement>(null),
  ];
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby="why"
      onClose={() => go({ why: undefined, whyAction: undefined, whyAt: undefined })}
    >
      <header>
        <h2 id="why">Why</h2>
        <button onClick={() => dialog.current?.close()}>Close</button>
      </header>
      <Loaded query={useAnswer('why', question)}>{(answer) => <Grounds {...answer} />}</Loaded>
      <Download path={pathOf('packs/why', question)} name="why.pack.json">
        Evidence pack
      </Download>
    </dialog>
  );
}

function Grounds(why: Answer<'why'>): ReactNode {
  const { routes, licence, policy, requires, summary, userState, spaceState, endedBy } = why;
  const { moment } = useTimes();
  return (
    <>
      <p className="lead">
        <Decision {...why} /> {why.userName ?? why.user} · {why.label} ·{' '}
        {why.spaceName ?? why.space} · {moment(why.at)}
      </p>
      <ol className="route">
        <Step
          kind="Person"
          name={why.userName ?? why.user}
          detail={userState.status}
          events={userState.events}
        />
        {routes.flatMap(({ role, roleLabel, kind, group, groupName, permits, events }, index) => [
          group !== null && (
            <Step
              key={`group ${index}`}
              kind="Group"
              name={groupName ?? group}
              events={events.slice(1)}
            />
          ),
          <Step
            key={index}
            kind={kind === 'admin' ? 'Admin role' : 'Role'}
            name={roleLabel ?? role}
            detail={`${role}, which ${permits ? 'permits' : 'does not settle'} this`}
            events={events.slice(0, 1)}
          />,
        ])}
        {routes.length === 0 && <Step kind="Role" name="None" events={endedBy ? [endedBy] : []} />}
        <Step
          kind="Licence"
          name={licence.name ?? 'Not on record'}
          detail={licence.source}
          events={licence.events}
        />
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
              ({ table, allow }) => `the ${table} table allows ${allow.join(', ') || 'nobody'}`,
            ),
          ].join(' · ')}
          events={policy.events}
        />
      </ol>
      <h3>In words</h3>
      <p>{summary.join(' ')}</p>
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
  const { moment } = useTimes();
  return (
    <li>
      <small className="kind">{kind}</small>
      <strong>{name}</strong> <small>{detail}</small>
      {events.map(({ position, type, time, actor, actorName, foundBy }) => (
        <p key={position}>
          <code>{type}</code> {foundBy ? `found by ${foundBy} on` : 'on'} {moment(time)}
          {actor !== null && ` by ${actorName ?? actor}`}{' '}
          <small>·&nbsp;event&nbsp;{position}</small>
        </p>
      ))}
    </li>
  );
}
