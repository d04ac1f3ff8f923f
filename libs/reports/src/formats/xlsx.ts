// Streams the xlsx format directly, because the maintained libraries hold a whole workbook in memory.
import { chunksOf } from '@whocould/domain';
import { Zip, ZipDeflate } from 'fflate';
import type { ReportCell, ReportHeader, ReportTotals, ReportRow } from '../report';
import { headerLines, totalLines, escapeMarkup, formatCell } from './text';

/** Excel holds 1,048,576 rows in a sheet, and 32,767 characters in a cell. */
const ROWS_PER_SHEET = 1_000_000;
const CELL_CHARACTERS = 32_700;
const TRUNCATION_MARK = ' [cut: see the CSV or JSON]';
const ROWS_PER_PIECE = 1000;
const OPEN_XML = 'http://schemas.openxmlformats.org';
const MAIN = `${OPEN_XML}/spreadsheetml/2006/main`;
const RELATIONS = `${OPEN_XML}/officeDocument/2006/relationships`;
const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';

/** Writes sheets of up to 26 columns, one after the other. */
export class WorkbookWriter {
  /** Rows in the open sheet. */
  length = 0;
  private readonly pieces: Uint8Array[] = [];
  private readonly sheets: string[] = [];
  private readonly zip = new Zip((error, piece) => {
    if (error) throw error;
    this.pieces.push(piece);
  });
  private open: ZipDeflate | undefined;
  private validations: string[] = [];

  /** `choices` gives a column a list to pick from, by its heading. They must be plain words. */
  startSheet(
    name: string,
    header: readonly string[],
    choices: Readonly<Record<string, readonly string[]>> = {},
  ): void {
    this.endSheet();
    this.validations = Object.entries(choices).map(([heading, words]) => {
      const column = columnLetter(header.indexOf(heading));
      return `<dataValidation type="list" allowBlank="1" showErrorMessage="1" sqref="${column}2:${column}${ROWS_PER_SHEET}"><formula1>"${words.join()}"</formula1></dataValidation>`;
    });
    this.open = this.file(`xl/worksheets/sheet${this.sheets.push(name)}.xml`);
    const widths = `<cols><col min="1" max="${header.length}" width="24" customWidth="1"/></cols>`;
    this.open.push(Buffer.from(`<worksheet xmlns="${MAIN}">${FROZEN_HEADER}${widths}<sheetData>`));
    this.length = 0;
    this.add([header]);
  }

  add(rows: readonly (readonly (ReportCell | undefined)[])[]): void {
    const xml = rows.map(
      (cells) =>
        `<row r="${++this.length}">${cells.map((cell, column) => toCellXml(cell, `${columnLetter(column)}${this.length}`)).join('')}</row>`,
    );
    this.open?.push(Buffer.from(xml.join('')));
  }

  end(): void {
    this.endSheet();
    const each = (make: (number: number, name: string) => string): string =>
      this.sheets.map((name, index) => make(index + 1, name)).join('');
    const part = (path: string, kind: string): string =>
      `<Override PartName="/xl/${path}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`;
    const link = (id: number, kind: string, path: string): string =>
      `<Relationship Id="rId${id}" Type="${RELATIONS}/${kind}" Target="${path}.xml"/>`;
    const links = (xml: string): string =>
      `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${xml}</Relationships>`;
    const parts = {
      '[Content_Types].xml': `<Types xmlns="${OPEN_XML}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${part('workbook', 'sheet.main')}${each((n) => part(`worksheets/sheet${n}`, 'worksheet'))}</Types>`,
      '_rels/.rels': links(link(1, 'officeDocument', 'xl/workbook')),
      'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${each((n, name) => `<sheet name="${name}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': links(
        each((n) => link(n, 'worksheet', `worksheets/sheet${n}`)),
      ),
    };
    for (const [path, xml] of Object.entries(parts)) this.file(path).push(Buffer.from(xml), true);
    this.zip.end();
  }

  flush(): Buffer {
    return Buffer.concat(this.pieces.splice(0));
  }

  private endSheet(): void {
    const lists = this.validations.join('');
    const rules = lists && `<dataValidations>${lists}</dataValidations>`;
    this.open?.push(Buffer.from(`</sheetData>${rules}</worksheet>`), true);
  }

  private file(path: string): ZipDeflate {
    // With a fixed date, the same report is the same bytes.
    const file = Object.assign(new ZipDeflate(path, { level: 2 }), { mtime: new Date(2000, 0, 1) });
    this.zip.add(file);
    return file;
  }
}

function columnLetter(index: number): string {
  return String.fromCharCode(65 + index);
}

/** An inline string is never taken for a formula. Excel reads `_x0041_` as an escape, so its underscore is escaped. */
function toCellXml(cell: ReportCell | undefined, place: string): string {
  if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
  const whole = formatCell(cell);
  const text =
    whole.length > CELL_CHARACTERS
      ? whole.slice(0, CELL_CHARACTERS).toWellFormed() + TRUNCATION_MARK
      : whole;
  const xml = escapeMarkup(text).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_');
  return text === ''
    ? ''
    : `<c r="${place}" t="inlineStr"><is><t xml:space="preserve">${xml}</t></is></c>`;
}

export async function* writeXlsx(
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncGenerator<Uint8Array> {
  const book = new WorkbookWriter();
  const { columns } = header;
  let sheets = 1;
  book.startSheet('Rows', columns);
  for await (const batch of rows) {
    for (const piece of chunksOf(batch, ROWS_PER_PIECE)) {
      if (book.length > ROWS_PER_SHEET) book.startSheet(`Rows ${++sheets}`, columns);
      book.add(piece.map((row) => columns.map((column) => row[column])));
      yield book.flush();
    }
  }
  const [title = [], ...summary] = headerLines(header);
  book.startSheet('About', title);
  book.add([...summary, ...totalLines(totals)]);
  book.end();
  yield book.flush();
}
