// npm run bench [-- SECTION...]. docs/performance.md has the method and the variables.
import fs from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bed } from './bed.mjs';
import { table } from './figures.mjs';

const SECTIONS = [
  'import',
  'in-process',
  'reports',
  'questions',
  'live',
  'shapes',
  'open-spaces',
  'features',
  'reviews',
  'http',
  'kafka',
  'qlik',
  'upgrade',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : SECTIONS;
const unknown = wanted.find((name) => !SECTIONS.includes(name));
if (unknown) throw new Error(`There is no section ${unknown}. There are ${SECTIONS.join(', ')}.`);

const { BENCH_FOLDER: kept, BENCH_EVENTS: events = '100000' } = process.env;
const folder = kept ?? fs.mkdtempSync(join(tmpdir(), 'whocould-bench-'));
process.on('exit', () => kept || fs.rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

const beds = {
  folder,
  small: new Bed(folder, Number(events)),
  large: new Bed(folder, 10 * events),
};
for (const name of wanted) await (await import(`./sections/${name}.mjs`)).measure(beds);
console.log(
  `Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}\n\n${table()}`,
);
