import { failureOf } from './ledger';
import { highest, naiveReplay } from './naive-replay';

const iso = (ms) => new Date(ms).toISOString();
const BECAME = { gained: 'allow', lost: 'deny', uncertain: 'unknown' };
const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();

/** Applies changes as a consumer would, and gives what it then believes of one pair and instant. */
export function believed(changes, user, space, ms) {
  const decisions = {};
  for (const change of changes) {
    if (change.user !== user || change.space !== space) continue;
    if (ms < Date.parse(change.from) || (change.to !== null && ms >= Date.parse(change.to)))
      continue;
    for (const action of change.gained) decisions[action] = 'allow';
    for (const action of change.uncertain) decisions[action] = 'unknown';
    for (const action of change.lost) delete decisions[action];
  }
  return decisions;
}

const asText = (decisions) => Object.entries(decisions).sort().join();
const areSame = (a, b) =>
  Object.keys(a).length === Object.keys(b).length &&
  Object.keys(a).every((action) => a[action] === b[action]);

/** The view and the feed against the naive replay: every pair, at every instant. */
export async function expectViewAndFeedToAgree(tenant, events) {
  const { at, times, users, spaces } = naiveReplay(events);
  const feed = await tenant.all('changes', {}, 200);
  for (const ms of times) {
    const fromView = await tenant.all('diff', { from: '2000-01-01', to: iso(ms) }, 1000);
    const asChanges = fromView.map((item) => ({ ...item, from: iso(ms), to: null }));
    for (const user of users) {
      for (const space of spaces) {
        const wanted = at(ms).decisions(user, space);
        for (const [source, changes] of Object.entries({ view: asChanges, feed })) {
          const found = believed(changes, user, space, ms);
          // Jest's `expect` costs more than the question did, so it only words a failure.
          if (areSame(found, wanted)) continue;
          const place = `${source}, ${user} in ${space} at ${iso(ms)}`;
          expect(`${place}: ${asText(found)}`).toBe(`${place}: ${asText(wanted)}`);
        }
      }
    }
  }
}

/** Qlik's actions and a tenant's own, of each kind one that a share can permit and one that it cannot. */
const ACTIONS = ['app.open', 'sheet.add-private', 'app.delete', 'page.read', 'page.lock'];

/**
 * All seven questions about one pair and period against the naive replay, without a resource and with
 * one. `log` is all that is stored, and `position` how much of it the answers are to reflect.
 */
export async function expectAnswersToAgree(
  tenant,
  log,
  dice,
  pin = {},
  position = pin.atPosition ?? log.length,
) {
  const isBehind = !pin.atPosition && position < log.length;
  const events = log.slice(0, position);
  const replay = naiveReplay(events, isBehind ? [] : log.slice(position));
  const { at, times, users, spaces, knows } = replay;
  if (users.length === 0 || spaces.length === 0) return;
  const pick = (items, die) => items[dice[die] % items.length];
  const user = pick(users, 0);
  const space = pick(spaces, 1);
  const [ms, end] = [pick(times, 2) - (dice[3] % 2), pick(times, 4) + 1].sort((a, b) => a - b);

  // Views that are behind cannot tell that no policy has an action.
  for (const action of isBehind ? [] : ACTIONS.filter((each) => !knows(each))) {
    expect(
      await failureOf(tenant.decide({ user, space, action, at: iso(ms), ...pin })),
    ).toMatchObject({ code: 'unknown-action' });
  }
  const actions = ACTIONS.filter(knows);
  const action = pick([...actions, ...Object.keys(at(ms).decisions(user, space))], 5);
  await expectQuestionsToAgree(tenant, replay, { user, space, action, ...pin }, ms, end);

  const share = pick(
    events.filter(({ data }) => data.resource),
    6,
  );
  if (!share) return;
  const shared = {
    user: share.data.user ?? user,
    space: share.data.space,
    resource: share.data.resource,
  };
  const since = Date.parse(share.time);
  const [from, to] = dice[3] % 3 ? [since, Math.max(since, end)] : [ms, end];
  await expectQuestionsToAgree(
    tenant,
    replay,
    { ...shared, action: pick(actions, 5), ...pin },
    from,
    to,
  );
}

async function expectQuestionsToAgree(tenant, replay, question, ms, end) {
  const { at, times, users, spaces } = replay;
  const { user, space, action, resource, ...pin } = question;
  const decide = (u, s, time) => replay.decide(u, s, action, time, resource);
  const asked = { ...question, at: iso(ms) };
  const period = { at: undefined, from: iso(ms), to: iso(end + 1) };

  expect(await tenant.decide(asked)).toBe(decide(user, space, ms));

  const why = await tenant.ask('why', asked);
  const hadAccess = times.some((time) => time <= ms && decide(user, space, time) !== 'deny');
  expect(why.decision).toBe(decide(user, space, ms));
  expect(why.lacking.length > 0).toBe(why.decision === 'deny');
  expect(why.endedBy !== null).toBe(why.decision === 'deny' && hadAccess);
  expect((why.missing ?? []).length > 0).toBe(why.decision === 'unknown');
  if (why.decision === 'allow') expect(why.routes.some((route) => route.permits)).toBe(true);

  const inPeriod = [ms, ...times.filter((time) => time > ms && time <= end)];
  for (const [window, instants] of [
    [{}, [ms]],
    [period, inPeriod],
  ]) {
    const best = (u, s) => highest(instants.map((time) => decide(u, s, time)));
    const open = (pairs) => sorted(pairs.filter(([, decision]) => decision !== 'deny'));
    const who = await tenant.all('who', { ...asked, user: undefined, ...window }, 2);
    expect(sorted(who.map((item) => [item.user, item.decision]))).toEqual(
      open(users.map((u) => [u, best(u, space)])),
    );
    if (resource) continue;
    const where = await tenant.all('where', { ...asked, space: undefined, ...window }, 1);
    expect(sorted(where.map((item) => [item.space, item.decision]))).toEqual(
      open(spaces.map((s) => [s, best(user, s)])),
    );
  }

  const intervals = [];
  for (const time of times) {
    const last = intervals.at(-1);
    const decision = decide(user, space, time);
    if (last?.decision === decision) continue;
    if (last) last.to = iso(time);
    intervals.push({ from: iso(time), to: null, decision });
  }
  const when = await tenant.all('when', { ...asked, at: undefined }, 1);
  expect(when).toMatchObject(intervals.filter(({ decision }) => decision !== 'deny'));

  // The other questions do not count shares.
  if (resource) return;
  const what = await tenant.ask('what', { ...asked, action: undefined });
  expect(Object.fromEntries(what.actions.map((each) => [each.action, each.decision]))).toEqual(
    at(ms).decisions(user, space),
  );

  const differences = users.flatMap((u) =>
    spaces
      .map((s) => [u, s, decide(u, s, ms), decide(u, s, end + 1)])
      .filter(([, , was, is]) => was !== is),
  );
  const diff = await tenant.all('diff', { action, ...period, ...pin }, 2);
  const became = (item) => BECAME[Object.keys(BECAME).find((list) => item[list].includes(action))];
  expect(sorted(diff.map((item) => [item.user, item.space, became(item)]))).toEqual(
    sorted(differences.map(([u, s, , is]) => [u, s, is])),
  );
}
