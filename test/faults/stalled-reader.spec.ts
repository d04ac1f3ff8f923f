import { event } from '../support/events';
import { eventually, startServer } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { openStream } from '../support/sse';

test('a stalled stream reader holds up nobody, is cut off, and resumes without a gap', async () => {
  const server = await startServer({ WHOCOULD_DATA: scratchFolder() });
  const tenant = server.tenant('acme');
  await tenant.post('events', event(1, 'user.created', { user: 'first' }));
  const path = tenant.path('changes/stream');
  const stalled = await openStream(server, path);
  const lively = await openStream(server, path);
  stalled.response.pause();

  // In a space without a type each change names every action, so the sockets soon fill.
  const users = Array.from({ length: 5000 }, (_, n) => `u${n}`);
  const grant = (user) => event(2, 'role.granted', { space: 's', user, roles: ['consumer'] });
  await tenant.post('events', users.map(grant));
  await eventually(() => expect(lively.changes.length).toBe(users.length));
  const openStreams = async () =>
    /^whocould_open_streams (\d+)$/m.exec((await server.request('/metrics')).body)[1];
  await eventually(async () => expect(await openStreams()).toBe('1'), 180_000);

  stalled.response.resume();
  await eventually(() => expect(stalled.response.destroyed).toBe(true));
  expect(stalled.changes.length).toBeLessThan(users.length);
  const resumed = await openStream(server, path, { 'last-event-id': stalled.ids.at(-1) });
  await eventually(() => expect(resumed.ids.at(-1)).toBe(lively.ids.at(-1)));
  expect([...stalled.ids, ...resumed.ids]).toEqual(lively.ids);
}, 400_000);
