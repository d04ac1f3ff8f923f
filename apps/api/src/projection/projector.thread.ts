// The entry point of the projector's thread.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Settings } from '@whocould/config';
import { createLedgerContext, openStore } from '@whocould/ledger';
import {
  serializeError,
  ProjectionLoop,
  ProjectorService,
  reportUpgrades,
} from '@whocould/projection';
import type { WorkerEvent, WorkerCommand } from './worker-messages';

async function work(port: MessagePort, settings: Settings): Promise<void> {
  const send = (message: WorkerEvent): void => port.postMessage(message);
  const store = await openStore(settings, { mayBlock: true, isProjector: true });
  const projection = reportUpgrades((progress) => send({ kind: 'upgrading', progress }));
  const projector = (await createLedgerContext({ settings, store, projection })).get(
    ProjectorService,
  );
  const loop = new ProjectionLoop(store, projector, {
    advanced: (tenant, position) => send({ kind: 'advanced', tenant, position }),
    failed: (tenant, error) => send({ kind: 'failed', tenant, failure: serializeError(error) }),
  });

  port.on('message', (message: WorkerCommand) => {
    if (message.kind === 'wake') loop.wake(message.tenant);
    else if (message.kind === 'stop') loop.stop();
    else {
      void projector
        .rebuild(message.tenant)
        .catch(serializeError)
        .then((outcome) => send({ kind: 'rebuilt', ticket: message.ticket, outcome }));
    }
  });

  await loop.run();
  await store.close();
  port.close();
}

// A rejection ends the thread with an error, and its owner starts another.
if (parentPort) void work(parentPort, workerData as Settings);
