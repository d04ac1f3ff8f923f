import {
  inTurns,
  median,
  milliseconds,
  oneAtATime,
  record,
  recordMemory,
  shown,
  spread,
} from '../figures.mjs';
import { whocould, withLedger } from '../processes.mjs';
import { Chance } from '../workload.mjs';

/** Each question, the aim for its median in milliseconds, and its parameters. */
const QUESTIONS = [
  ['why', 10, (asked) => asked],
  ['who with atPosition', 200, (asked, atPosition) => ({ ...asked, user: undefined, atPosition })],
  ['summary', 100, ({ at }) => ({ at })],
  ['findings', 500, ({ at }) => ({ at })],
  ['trends', 100, ({ at }) => ({ at })],
  ['search', 100, ({ at, user }) => ({ at, text: user, limit: 50 })],
  ['members', 100, ({ at, space, action }) => ({ at, space, actions: action, limit: 100 })],
  ['holdings', 100, ({ at, user }) => ({ at, user })],
  ['recent', 100, ({ at }) => ({ at, limit: 100 })],
];

export async function measure({ large }) {
  const data = await large.ledger();
  const chance = new Chance(4);
  const variables = { WHOCOULD_DATA: data };
  const flags = () =>
    Object.entries(large.question(chance)).flatMap(([name, value]) => [`--${name}`, value]);
  const [start, command] = (
    await inTurns(
      5,
      () => withLedger(variables, ({ secondsToStart }) => secondsToStart),
      async () => (await whocould(data, 'check', ...flags())).seconds,
    )
  ).map(median);
  record(`Start until ready, at ${large.label}`, `${shown(start)} s`, '2 s', start <= 2);
  record('check from the command line', `${shown(command)} s`, '0.5 s', command <= 0.5);

  await withLedger(variables, async ({ ask, stop }) => {
    for (const [label, aim, parametersOf] of QUESTIONS) {
      const position = () => 1 + chance.below(large.events - 1);
      const once = () => ask(label.split(' ')[0], parametersOf(large.question(chance), position()));
      const first = await milliseconds(once);
      if (label === 'summary') record('The first summary', `${shown(first)} ms`);
      const times = await oneAtATime(once, { calls: 500, seconds: 8 });
      record(`${label}, at ${large.label}`, spread(times), `${aim} ms`, median(times) <= aim);
    }
    recordMemory('A server under those questions', await stop());
  });
}
