import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { listed, quoted } from '@whocould/domain';
import { LIMITS } from '../limits';
import { findHeader, isAboutGroups, noHeader } from './columns';
import { type GridRow, squashed, unreadable } from './grid';
import type { Sheet, WorkbookResult } from './workbook.thread';

/** The rows of the sheet named or else, of the one that has a header. A whole list has all that do. */
export async function readXlsx(
  bytes: Buffer,
  wanted: string | undefined,
  isList: boolean,
  warnings: Set<string>,
): Promise<GridRow[][]> {
  const sheets = (await openWorkbook(bytes)).filter(({ rows }) => rows.length > 0);
  const names = (some: typeof sheets): string =>
    listed(
      some.map(({ name }) => quoted(name)),
      'and',
    );
  const tables = sheets.filter(({ name, rows }) =>
    wanted === undefined ? findHeader(rows) : squashed(name) === squashed(wanted),
  );
  const aboutRoles = tables.filter(
    ({ rows }) => !isAboutGroups(findHeader(rows)?.shape ?? 'events'),
  );
  const chosen = isList || aboutRoles.length === 0 ? tables : aboutRoles;
  if (chosen.length > 1 && !isList)
    throw unreadable(
      `The sheets ${names(chosen)} each hold a table. Import them one at a time, with --sheet.`,
    );
  if (chosen.length === 0)
    throw wanted === undefined
      ? noHeader()
      : unreadable(`There is no sheet ${quoted(wanted)}, only ${names(sheets)}.`);
  const headless = wanted === undefined ? sheets.filter((each) => !tables.includes(each)) : [];
  if (headless.length > 0)
    warnings.add(`Not read, for want of a known header: ${names(headless)}.`);
  const aboutGroups = tables.filter((each) => !chosen.includes(each));
  if (aboutGroups.length > 0)
    warnings.add(`Not read: the groups in ${names(aboutGroups)}. Import them with --sheet.`);
  return chosen.map(({ rows }) => rows);
}

/** On a thread with limits of its own: XML can cost far more memory and time than its size suggests. */
async function openWorkbook(bytes: Buffer): Promise<Sheet[]> {
  const worker = new Worker(require.resolve('./workbook.thread'), {
    workerData: bytes,
    resourceLimits: { maxOldGenerationSizeMb: LIMITS.workbookMebibytes },
  });
  const signal = AbortSignal.timeout(1000 * LIMITS.workbookSeconds);
  const outcome = await once(worker, 'message', { signal })
    .then(
      ([message]) => message as WorkbookResult,
      (error: unknown) => ({ fault: exhaustionIn(error) }),
    )
    .finally(() => worker.terminate());
  if ('sheets' in outcome) return outcome.sheets;
  throw unreadable(`This xlsx workbook cannot be read: ${outcome.fault}.`);
}

function exhaustionIn(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') return 'it takes too much memory. Save it as CSV';
  if (code === 'ABORT_ERR')
    return `it takes more than ${LIMITS.workbookSeconds} seconds. Save it as CSV`;
  throw error;
}
