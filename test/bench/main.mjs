// npm run bench -- EVENTS.ndjson [FOLDER]. With a folder, the ledger is kept there, and imported only if it is new.
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bareAppend } from './bare-append.mjs';
import { KEY, start } from './processes.mjs';

const [file, kept] = process.argv.slice(2);
if (!file) throw new Error('Name a file of events in NDJSON.');
const [REQUESTS, SECONDS_PER_QUESTION] = [200, 3];
const scratch = fs.mkdtempSync(join(tmpdir(), 'whocould-bench-'));
const data = kept ?? join(scratch, 'ledger');

const show = (measure, figure) => console.log(`${measure.padEnd(34)} ${figure}`);
const timed = ({ seconds, mebibytes }) => `${seconds.toFixed(1)} s, ${mebibytes} MiB`;

let seed = 1;
const any = (items) => items[(seed = (seed * 48_271) % 2_147_483_647) % items.length];

async function timeQuestions({ users, spaces, times, events }) {
  const [began, server] = [performance.now(), start(data, 'serve', '--port', '0')];
  try {
    const [printed] = await Promise.race([once(server.child.stdout, 'data'), server.ended]);
    show('Start until listening', `${((performance.now() - began) / 1000).toFixed(1)} s`);
    const base = `${/http:[\d/.:]+/.exec(printed)[0]}/v1/tenants/default`;
    const ask = async (name, parameters) => {
      const [sent, headers] = [performance.now(), { authorization: `Bearer ${KEY}` }];
      const response = await fetch(
        `${base}/${name}?${new URLSearchParams({ at: any(times), ...parameters })}`,
        { headers },
      );
      const body = await response.text();
      if (!response.ok) throw new Error(`${name}: ${body}`);
      return performance.now() - sent;
    };
    const place = () => ({ space: any(spaces), action: 'app.open' });
    show('The first summary', `${((await ask('summary')) / 1000).toFixed(1)} s`);
    for (const [label, parametersOf] of Object.entries({
      check: () => ({ user: any(users), ...place() }),
      why: () => ({ user: any(users), ...place() }),
      who: place,
      'who with atPosition': () => ({ ...place(), atPosition: events - 1 }),
      summary: () => ({}),
      trends: () => ({}),
      search: () => ({ text: any(users), limit: 50 }),
      members: () => ({ space: any(spaces), actions: 'app.open', limit: 100 }),
      holdings: () => ({ user: any(users) }),
      recent: () => ({ limit: 100 }),
    })) {
      const [spent, deadline] = [[], performance.now() + 1000 * SECONDS_PER_QUESTION];
      while (spent.length < REQUESTS && (spent.length < 10 || performance.now() < deadline))
        spent.push(await ask(label.split(' ')[0], parametersOf()));
      const quantile = (share) =>
        spent.sort((a, b) => a - b)[Math.floor(share * spent.length)].toFixed(1);
      show(label, `${quantile(0.5)} ms median, ${quantile(0.95)} ms p95, of ${spent.length}`);
    }
  } finally {
    server.child.kill();
  }
  show('Peak memory of the server', `${(await server.ended).mebibytes} MiB`);
}

try {
  const workload = await bareAppend(file, join(scratch, 'bare.sqlite'));
  show(
    'Events, users, spaces',
    [workload.events, workload.users.length, workload.spaces.length].join(', '),
  );
  show('A bare append', `${workload.seconds.toFixed(1)} s`);
  if (!fs.existsSync(data)) show('Import', timed(await start(data, 'import', file).ended));
  const bytes = fs
    .readdirSync(data)
    .reduce((sum, name) => sum + fs.statSync(join(data, name)).size, 0);
  show('Stored for each event', `${Math.round(bytes / workload.events)} bytes`);
  await timeQuestions(workload);
  show(
    'check from the command line',
    timed(
      await start(
        data,
        'check',
        '--user',
        any(workload.users),
        '--space',
        any(workload.spaces),
        '--action',
        'app.open',
      ).ended,
    ),
  );
  const review = await start(data, 'report', 'access-review').ended;
  show('The access review as CSV', `${timed(review)}, ${review.lines} lines`);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
