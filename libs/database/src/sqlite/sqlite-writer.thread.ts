// The entry point of the worker thread that writes to one SQLite file.
import { parentPort, workerData } from 'node:worker_threads';
import { type SqlCommand, InlineSqlExecutor } from './sql-executor';

const executor = new InlineSqlExecutor(workerData as string);

parentPort?.on('message', (commands: SqlCommand[]) => {
  parentPort?.postMessage(commands.map((command) => executor.execute(command)));
  if (commands.at(-1)?.verb === 'close') parentPort?.close();
});
