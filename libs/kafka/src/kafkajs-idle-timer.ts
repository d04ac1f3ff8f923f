import { createRequire } from 'node:module';

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

let isPatched = false;

/**
 * kafkajs 2.2.4 re-arms a timer with a negative delay even when no request is pending, so each idle
 * connection wakes the process every millisecond. Queueing a request arms it anyway.
 */
export function patchIdleTimer(): void {
  if (isPatched) return;
  isPatched = true;
  const { prototype } = createRequire(__filename)('kafkajs/src/network/requestQueue') as {
    prototype: RequestQueue;
  };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}
