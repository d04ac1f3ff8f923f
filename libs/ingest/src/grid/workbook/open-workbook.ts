import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { unreadableInputError } from '@whocould/domain';
import { LIMITS } from '../../limits';
import type { Sheet } from '../grid';
import type { WorkbookResult } from './workbook.thread';

/** Uses a worker with memory and time limits, because XML can cost far more than its size suggests. */
export async function openWorkbook(bytes: Buffer): Promise<Sheet[]> {
  const worker = new Worker(require.resolve('./workbook.thread'), {
    workerData: bytes,
    resourceLimits: { maxOldGenerationSizeMb: LIMITS.workbookMebibytes },
  });
  const signal = AbortSignal.timeout(1000 * LIMITS.workbookSeconds);
  const outcome = await once(worker, 'message', { signal })
    .then(
      ([message]) => message as WorkbookResult,
      (error: unknown) => ({
        fault: `This workbook cannot be read: ${describeResourceError(error)}.`,
      }),
    )
    .finally(() => worker.terminate());
  if ('sheets' in outcome) return outcome.sheets;
  throw unreadableInputError(outcome.fault);
}

function describeResourceError(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') return 'it takes too much memory. Save it as CSV';
  if (code === 'ABORT_ERR')
    return `it takes more than ${LIMITS.workbookSeconds} seconds. Save it as CSV`;
  throw error;
}
