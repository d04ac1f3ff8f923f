// The entry point of a file's writing thread.
import { parentPort, workerData } from 'node:worker_threads';
import { type Order, WritingConnection } from './sqlite-orders';

const connection = new WritingConnection(workerData as string);

parentPort?.on('message', (orders: Order[]) => {
  parentPort?.postMessage(orders.map((order) => connection.take(order)));
  if (orders.at(-1)?.verb === 'close') parentPort?.close();
});
