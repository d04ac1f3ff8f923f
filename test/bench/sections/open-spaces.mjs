import fs from 'node:fs';
import { join } from 'node:path';
import { cost, counted, record, shown } from '../figures.mjs';
import { whocould } from '../processes.mjs';
import { eventOf, writeEvents } from '../workload.mjs';

const START = Date.UTC(2024, 0, 1);
const SPACES = 100;

/** Few events that give a great deal of access. */
export function* openCompany(people) {
  let count = 0;
  const next = (type, data) => eventOf(`e${count}`, START + 60_000 * count++, type, data);
  for (let n = 0; n < people; n++) {
    const user = `u${n}`;
    yield next('user.created', { user, name: `User ${user}`, email: `${user}@example.com` });
    yield next('licence.assigned', { user, licence: n % 3 ? 'analyzer' : 'professional' });
  }
  for (let n = 0; n < SPACES; n++) {
    yield next('space.created', { space: `s${n}`, type: 'managed', name: `Space ${n}` });
    yield next('role.granted', { space: `s${n}`, group: 'everyone', roles: ['consumer'] });
  }
}

export async function measure({ small }) {
  const people = small.events / 5;
  const file = writeEvents(small.vacant('shape.ndjson'), openCompany(people));
  const data = small.vacant('shape');
  const imported = await whocould(data, 'import', file);
  const bytes = fs
    .readdirSync(data)
    .reduce((sum, name) => sum + fs.statSync(join(data, name)).size, 0);
  const label = `${counted(people)} people and ${SPACES} spaces open to everyone`;
  record(`${label}: import`, cost(imported), 'at most 11 s', imported.seconds <= 11);
  record(`${label}: size`, `${shown(bytes / 1e6)} MB`, 'at most 131 MB', bytes <= 131e6);
  const review = await whocould(data, 'report', 'access-review');
  const each = `${shown((1e6 * review.seconds) / review.lines)} µs for each of ${counted(review.lines)} lines`;
  record(`${label}: access review`, `${cost(review)}, or ${each}`);
  small.vacant('shape');
}
