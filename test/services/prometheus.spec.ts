import { spawnSync } from 'node:child_process';
import { finance } from '../support/events';
import { startServer } from '../support/processes';
import { scratchFolder } from '../support/scratch';

test('promtool accepts the metrics', async () => {
  const server = await startServer({ WHOCOULD_DATA: scratchFolder() });
  await server.tenant('acme').post('events', finance());
  const { body: input } = await server.request('/metrics');
  expect(input).toContain('whocould_events_total{outcome="accepted"} 7');
  const { error, status, stderr } = spawnSync('promtool', ['check', 'metrics'], {
    input,
    encoding: 'utf8',
  });
  expect({ error, status, stderr }).toEqual({ error: undefined, status: 0, stderr: '' });
});
