import { AsyncLocalStorage } from 'node:async_hooks';
import { PipelinedSession } from '@whocould/database';

export const FAULTS = [
  'crash',
  'crash-after-commit',
  'failed-write',
  'failed-commit',
  'lost-answer',
];
export const isSabotage = (error) => /sabotage/.test(error?.message);

/**
 * Stands between the real code and its database. Within `during`, it lets a number of writes or
 * commits pass and then strikes. After a crash nothing more gets through.
 */
export function installSaboteur() {
  const plots = new AsyncLocalStorage();
  const struck = Object.fromEntries(FAULTS.map((kind) => [kind, 0]));
  const { run, commit } = PipelinedSession.prototype;
  const writers = new WeakSet();

  function strikes(...kinds) {
    const plot = plots.getStore();
    if (plot?.hasCrashed) throw new Error('sabotage: the process is dead');
    if (!kinds.includes(plot?.kind) || plot.after-- !== 0) return undefined;
    struck[plot.kind]++;
    plot.hasCrashed = plot.kind.startsWith('crash');
    return plot.kind;
  }

  PipelinedSession.prototype.run = async function (sql, values) {
    writers.add(this);
    const kind = strikes('crash', 'failed-write');
    if (kind === 'crash') throw new Error('sabotage: a crash');
    // The database itself refuses this one, so the failure comes back behind the pipeline.
    return kind ? run.call(this, 'delete from sabotage', []) : run.call(this, sql, values);
  };
  PipelinedSession.prototype.commit = async function () {
    if (!writers.has(this)) return commit.call(this);
    const kind = strikes('crash', 'crash-after-commit', 'failed-commit', 'lost-answer');
    if (kind === 'crash' || kind === 'failed-commit') throw new Error('sabotage: no commit');
    await commit.call(this);
    if (kind) throw new Error('sabotage: committed, but nobody hears of it');
  };

  return {
    struck,
    /** Whether the process crashed. Any failure that is not the saboteur's is thrown. */
    async during(fault, work) {
      const plot = { ...fault, hasCrashed: false };
      await plots.run(plot, work).catch((error) => {
        if (!isSabotage(error)) throw error;
      });
      return plot.hasCrashed;
    },
    remove() {
      Object.assign(PipelinedSession.prototype, { run, commit });
      plots.disable();
    },
  };
}
