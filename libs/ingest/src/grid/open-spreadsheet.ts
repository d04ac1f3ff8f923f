import { hash } from 'node:crypto';
import { unreadableInputError } from '@whocould/domain';
import { type ByteSource, gunzipIfNeeded, limitBytes, readAllBytes } from '../input/bytes';
import { LIMITS } from '../limits';
import { type DecodeOptions, decodeText } from './decode-text';
import type { Sheet } from './grid';
import { type CsvOptions, readCsv } from './read-csv';
import { openWorkbook } from './workbook/open-workbook';

export interface Spreadsheet {
  /** A text file has one sheet, without a name. */
  readonly sheets: readonly Sheet[];
  /** A hash of the file's bytes. */
  readonly digest: string;
  /** True for a text file whose last line has no line break. */
  readonly mayBeCut: boolean;
}

/** Formats that are recognised only so that the refusal can name them. */
const OTHER_FORMATS: readonly [start: RegExp, name: string][] = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an xls workbook of Excel 97 to 2003, or a workbook with a password'],
  [/^%PDF/, 'a PDF document'],
  [/^\W*<(\?xml|html|!doctype|table|meta)\b/i, 'an HTML or XML document, whatever its name says'],
];

/** Opens a CSV, TSV, xlsx or ods file as rows of text. It knows nothing of what the columns mean. */
export async function openSpreadsheet(
  file: ByteSource,
  options: DecodeOptions & CsvOptions,
  warnings: Set<string>,
): Promise<Spreadsheet> {
  const bytes = await readAllBytes(limitBytes(gunzipIfNeeded(file), LIMITS.sheetBytes));
  const digest = hash('sha256', bytes, 'base64url').slice(0, 22);
  const start = bytes.subarray(0, 64).toString('latin1');
  if (start.startsWith('PK\x03\x04'))
    return { sheets: await openWorkbook(bytes), digest, mayBeCut: false };
  const [, format] = OTHER_FORMATS.find(([pattern]) => pattern.test(start)) ?? [];
  if (format) throw unreadableInputError(`This is ${format}. Save it as xlsx or CSV.`);

  const rows = readCsv(await decodeText(bytes, options, warnings), options);
  // Trailing zero bytes allow for UTF-16 and UTF-32.
  const mayBeCut = !/[\r\n]\0*$/.test(bytes.subarray(-4).toString('latin1'));
  return { sheets: [{ rows }], digest, mayBeCut };
}
