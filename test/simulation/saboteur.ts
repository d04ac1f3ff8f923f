import { PipelinedSession } from '@whocould/database';
import { SqliteConnection } from '../../libs/database/src/sqlite/sqlite-connection';

export const FAULTS = [
  'crash',
  'crash-after-commit',
  'failed-write',
  'failed-commit',
  'lost-answer',
];

export const isSabotage = (error) =>
  error?.matcherResult === undefined &&
  (/sabotage/.test(error?.message) || (error?.cause !== undefined && isSabotage(error.cause)));

/** Lets all of the work end, and then fails as it did, by a real error if there was one. */
export async function allEnded(work) {
  const errors = (await Promise.allSettled(work)).flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw errors.find((error) => !isSabotage(error)) ?? errors[0];
}

/**
 * Stands between the real code and its database. Within `during`, it lets a number of writes or
 * commits pass and then strikes. After a crash nothing more gets through.
 */
export function installSaboteur() {
  let plot;
  const { run, commit } = PipelinedSession.prototype;
  const writers = new WeakSet();

  // No fault here loses what the operating system was given, so waiting for the disk would only take time.
  const { configure } = SqliteConnection.prototype;
  SqliteConnection.prototype.configure = function (pragmas) {
    configure.call(this, pragmas.replace('synchronous = full', 'synchronous = off'));
  };

  function strikes(...kinds) {
    if (plot?.hasCrashed) throw new Error('sabotage: the process is dead');
    if (!kinds.includes(plot?.kind) || plot.after-- !== 0) return undefined;
    plot.hasStruck = true;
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
    hasCrashed: () => plot?.hasCrashed === true,
    /** Any failure that is not the saboteur's is thrown. `bury` runs after a crash, while nothing gets through. */
    async during(fault, work, bury) {
      plot = { ...fault, hasStruck: false, hasCrashed: false };
      try {
        await work().catch((error) => {
          if (!isSabotage(error)) throw error;
        });
        if (plot.hasCrashed) await bury?.();
        return plot.hasStruck;
      } finally {
        plot = undefined;
      }
    },
    remove() {
      Object.assign(PipelinedSession.prototype, { run, commit });
      Object.assign(SqliteConnection.prototype, { configure });
    },
  };
}
