// The entry point of the thread that reads one workbook.
import { parentPort, workerData } from 'node:worker_threads';
import type { Sheet } from '../grid';
import { Archive, WorkbookError } from './archive';
import { ODS_CONTENT, readOds } from './read-ods';
import { readXlsx, XLSX_WORKBOOK } from './read-xlsx';

/** A fault is a whole message for the user. */
export type WorkbookResult = { sheets: Sheet[] } | { fault: string };

/** Other zipped formats, by a part that each has. */
const OTHER_FORMATS = [
  ['xl/workbook.bin', 'a binary xlsb workbook'],
  ['Index/Document.iwa', 'a Numbers document'],
  ['word/document.xml', 'a Word document'],
] as const;

function parseWorkbook(bytes: Uint8Array): WorkbookResult {
  let format = 'xlsx';
  try {
    const archive = new Archive(bytes);
    if (archive.has(XLSX_WORKBOOK)) return { sheets: readXlsx(archive) };
    format = 'ods';
    if (archive.has(ODS_CONTENT)) return { sheets: readOds(archive) };
    const [, other = 'a zip archive without a workbook'] =
      OTHER_FORMATS.find(([part]) => archive.has(part)) ?? [];
    return { fault: `This is ${other}. Save the table as xlsx or CSV.` };
  } catch (error) {
    const cause = error instanceof WorkbookError ? error.message : 'it is damaged or cut short';
    return { fault: `This ${format} workbook cannot be read: ${cause}.` };
  }
}

parentPort?.postMessage(parseWorkbook(workerData as Uint8Array));
