import { counted, milliseconds, record, shown } from '../figures.mjs';
import { KEY, withLedger } from '../processes.mjs';
import { eventOf } from '../workload.mjs';

const START = Date.UTC(2024, 0, 1);
const ROLES_PER_USER = 10;
const USERS_PER_SPACE = 20;

/** A tenant whose review has this many items, and one more for each space's owner. */
function* history(items) {
  const users = items / ROLES_PER_USER;
  const spaces = users / USERS_PER_SPACE;
  for (let n = 0; n < spaces; n++)
    yield ['space.created', { space: `s${n}`, type: 'managed', owner: `owner${n % 50}` }];
  for (let n = 0; n < users; n++) {
    yield ['user.created', { user: `u${n}`, name: `User ${n}` }];
    yield ['licence.assigned', { user: `u${n}`, licence: 'professional' }];
    for (let role = 0; role < ROLES_PER_USER; role++)
      yield [
        'role.granted',
        { user: `u${n}`, space: `s${(n + role) % spaces}`, roles: ['consumer'] },
      ];
  }
}

export async function measure({ small }) {
  const events = [...history(small.events)].map((change, n) =>
    eventOf(`e${n}`, START + n, ...change),
  );
  await withLedger({ WHOCOULD_DATA: small.vacant('review') }, async (server) => {
    let position;
    for (let start = 0; start < events.length; start += 20_000)
      ({ position } = await server.post(events.slice(start, start + 20_000)));
    await server.ask('changes', { after: 'now', minPosition: position });

    async function timed(measure, path, body) {
      let bytes;
      const time = await milliseconds(async () => {
        const response = await fetch(`${server.url}/v1/tenants/default/reviews${path}`, {
          headers: { authorization: `Bearer ${KEY}` },
          ...(body && { method: 'POST', body: JSON.stringify(body) }),
        });
        bytes = Buffer.from(await response.arrayBuffer());
        if (!response.ok) throw new Error(`${path}: ${bytes}`);
      });
      record(measure, `${shown(time)} ms`);
      return path.endsWith('package') ? undefined : JSON.parse(bytes);
    }

    const { id, totals } = await timed(`Start a review of about ${small.label} items`, '', {
      name: 'Bench',
      due: '2099-01-01',
    });
    const decisions = Array.from({ length: Math.min(totals.items, 100_000) }, (_, n) => ({
      item: `${id}-${n + 1}`,
      decision: n % 20 ? 'keep' : 'revoke',
      reason: 'Measured',
    }));
    await timed('A page of 1,000 items', `/${id}/items`);
    await timed("A page of one reviewer's items", `/${id}/items?reviewer=owner7`);
    await timed('One decision', `/${id}/decisions`, decisions.slice(0, 1));
    await timed(`${counted(decisions.length)} decisions at once`, `/${id}/decisions`, decisions);
    await timed('Close it', `/${id}/close`, {});
    await timed('Follow its removals, one item in twenty', `/${id}/removals`);
    await timed('Write its package', `/${id}/package`);
  });
}
