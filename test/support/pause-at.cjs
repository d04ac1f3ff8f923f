// Preloaded, this stops the thread that is about to run the SQL in PAUSE_AT, so that a test can kill it there.
const { writeSync } = require('node:fs');
const { PipelinedSession } = require('../../dist/libs/database/src/pipelined-session');

const MAX_PAUSE_MS = 120_000;
const { run } = PipelinedSession.prototype;

PipelinedSession.prototype.run = async function (sql, values) {
  if (sql.includes(process.env.PAUSE_AT)) {
    // A read waits for the writes that were sent before it.
    await this.first('select 1', []);
    writeSync(2, 'Paused.\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, MAX_PAUSE_MS);
  }
  return run.call(this, sql, values);
};
