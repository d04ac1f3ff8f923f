import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { formatList, quote } from '@whocould/domain';
import { LIMITS } from '../limits';
import { findHeader, isAboutGroups, noHeaderError } from './columns';
import { type GridRow, normalizeName, unreadableInputError } from './grid';
import type { Worksheet, WorkbookResult } from './workbook.thread';

/** Returns the named sheet, or else the one with a known header. For a list, every sheet that has one. */
export async function readXlsx(
  bytes: Buffer,
  wanted: string | undefined,
  isList: boolean,
  warnings: Set<string>,
): Promise<GridRow[][]> {
  const sheets = (await openWorkbook(bytes)).filter(({ rows }) => rows.length > 0);
  const names = (some: typeof sheets): string =>
    formatList(
      some.map(({ name }) => quote(name)),
      'and',
    );
  const tables = sheets.filter(({ name, rows }) =>
    wanted === undefined ? findHeader(rows) : normalizeName(name) === normalizeName(wanted),
  );
  const aboutRoles = tables.filter(
    ({ rows }) => !isAboutGroups(findHeader(rows)?.shape ?? 'events'),
  );
  const chosen = isList || aboutRoles.length === 0 ? tables : aboutRoles;
  if (chosen.length > 1 && !isList)
    throw unreadableInputError(
      `The sheets ${names(chosen)} each hold a table. Import them one at a time, with --sheet.`,
    );
  if (chosen.length === 0)
    throw wanted === undefined
      ? noHeaderError()
      : unreadableInputError(`There is no sheet ${quote(wanted)}, only ${names(sheets)}.`);
  const withoutHeader = wanted === undefined ? sheets.filter((each) => !tables.includes(each)) : [];
  if (withoutHeader.length > 0)
    warnings.add(`Not read, for want of a known header: ${names(withoutHeader)}.`);
  const aboutGroups = tables.filter((each) => !chosen.includes(each));
  if (aboutGroups.length > 0)
    warnings.add(`Not read: the groups in ${names(aboutGroups)}. Import them with --sheet.`);
  return chosen.map(({ rows }) => rows);
}

/** Uses a worker with memory and time limits, because XML can cost far more than its size suggests. */
async function openWorkbook(bytes: Buffer): Promise<Worksheet[]> {
  const worker = new Worker(require.resolve('./workbook.thread'), {
    workerData: bytes,
    resourceLimits: { maxOldGenerationSizeMb: LIMITS.workbookMebibytes },
  });
  const signal = AbortSignal.timeout(1000 * LIMITS.workbookSeconds);
  const outcome = await once(worker, 'message', { signal })
    .then(
      ([message]) => message as WorkbookResult,
      (error: unknown) => ({ fault: describeResourceError(error) }),
    )
    .finally(() => worker.terminate());
  if ('sheets' in outcome) return outcome.sheets;
  throw unreadableInputError(`This xlsx workbook cannot be read: ${outcome.fault}.`);
}

function describeResourceError(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') return 'it takes too much memory. Save it as CSV';
  if (code === 'ABORT_ERR')
    return `it takes more than ${LIMITS.workbookSeconds} seconds. Save it as CSV`;
  throw error;
}
