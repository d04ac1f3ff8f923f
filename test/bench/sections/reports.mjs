import { Bed } from '../bed.mjs';
import { cost, counted, median, milliseconds, record, shown } from '../figures.mjs';
import { whocould, withLedger } from '../processes.mjs';

const ROUNDS = 3;
const OTHER_REPORTS = [
  ['joiners-movers-leavers', '--from', '2025-10-01', '--to', '2025-12-31'],
  ['privileged-access'],
  ['separation-of-duties', '--first', 'app.publish-into', '--second', 'app.reload'],
  ['licence-mismatch'],
];

/** Each round imports the company, and then asks of the new ledger. So a slow minute hits both alike. */
async function round(bed) {
  const imported = await bed.importAfresh();
  const data = await bed.ledger();
  const first = (question) =>
    withLedger({ WHOCOULD_DATA: data }, async ({ ask }) => ({
      seconds: (await milliseconds(() => ask(question, {}))) / 1000,
    }));
  const review = await whocould(data, 'report', 'access-review');
  return { imported, review, summary: await first('summary'), findings: await first('findings') };
}

export async function measure({ folder, small }) {
  const bed = new Bed(folder, 3 * small.events);
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await round(bed));
  const secondsOf = (step) => median(rounds.map((each) => each[step].seconds));
  record(`Import of ${bed.label}`, `${shown(secondsOf('imported'))} s`);
  const { lines, mebibytes } = rounds[0].review;
  for (const [measure, step, aim] of [
    [`The access review: ${counted(lines)} lines in ${mebibytes} MiB`, 'review', 0.2],
    ['The first summary after a start', 'summary', 0.01],
    ['The first findings after a start', 'findings', 0.01],
  ]) {
    const share = secondsOf(step) / secondsOf('imported');
    const figure = `${shown(secondsOf(step))} s: ${shown(share)} of the import's time`;
    record(measure, figure, `at most ${aim}`, share <= aim);
  }
  for (const report of OTHER_REPORTS)
    record(
      `The report ${report[0]}`,
      cost(await whocould(await bed.ledger(), 'report', ...report)),
    );
}
