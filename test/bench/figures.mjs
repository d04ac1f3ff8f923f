import { setTimeout as sleep } from 'node:timers/promises';

const rows = [];

/** With an aim, `met` says whether the figure reaches it. */
export function record(measure, figure, aim = '', met = true) {
  rows.push([measure, figure, aim, aim && (met ? 'met' : 'MISSED')]);
  console.error(rows.at(-1).filter(Boolean).join(' | '));
}

export function recordMemory(measure, { mebibytes }) {
  record(`${measure}: peak memory`, `${mebibytes} MiB`, 'at most 512', mebibytes <= 512);
}

export function table() {
  const all = [['Measure', 'Figure', 'Aim', ''], ...rows];
  const widths = all[0].map((_, n) => Math.max(...all.map((row) => row[n].length)));
  const line = (row) => `| ${row.map((cell, n) => cell.padEnd(widths[n])).join(' | ')} |`;
  return [all[0], widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

export const shown = (value) =>
  value.toLocaleString('en', { maximumSignificantDigits: value < 10 ? 2 : 3 });
export const counted = (value) => value.toLocaleString('en');
export const cost = ({ seconds, mebibytes }) => `${shown(seconds)} s, ${mebibytes} MiB`;

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];
}

export const median = (values) => quantile(values, 0.5);

export function spread(times) {
  const [middle, high] = [0.5, 0.99].map((share) => shown(quantile(times, share)));
  return `${middle} ms median, ${high} ms p99, of ${counted(times.length)}`;
}

export async function milliseconds(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** The times of one call after another, up to a number of calls or of seconds. */
export async function oneAtATime(work, { calls, seconds }) {
  const times = [];
  const deadline = performance.now() + 1000 * seconds;
  while (times.length < calls && performance.now() < deadline) times.push(await milliseconds(work));
  return times;
}

/**
 * Starts calls on a fixed schedule, however slow the earlier ones are. Each is timed from when it
 * was due, so that a stall counts against every call that it holds up.
 */
export async function onSchedule(work, perSecond, goesOn) {
  const calls = [];
  const began = performance.now();
  for (let n = 0; goesOn(n); n++) {
    const due = began + (1000 * n) / perSecond;
    while (performance.now() < due) await sleep(due - performance.now());
    calls.push(work(n).then(() => performance.now() - due));
  }
  return Promise.all(calls);
}

/** Measures the rivals in turn, several times over, so that a slow minute hits them alike. */
export async function inTurns(rounds, ...measures) {
  const results = measures.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [n, measure] of measures.entries()) results[n].push(await measure());
  }
  return results;
}
