import { UNCALCULATED } from '../cell-text';
import type { Sheet } from '../grid';
import { type Archive, type Attributes, WorkbookError } from './archive';
import { isoToText, numberToText } from './number-text';
import { CellBudget, type CellContent, RichText, SheetBuilder } from './sheet-builder';

export const ODS_CONTENT = 'content.xml';

/** Comments and drawings have paragraphs too, which are not the cell's text. */
const ASIDES = new Set(['annotation', 'frame', 'custom-shape', 'tracked-changes']);
const MAX_COLUMNS = 16_384;

interface OpenCell {
  readonly repeats: number;
  readonly type: string | undefined;
  readonly value: string | undefined;
  readonly hasFormula: boolean;
  readonly text: RichText;
  paragraphs: number;
}

/** Reads an OpenDocument spreadsheet, which writes equal neighbours once, with a count. */
export function readOds(archive: Archive): Sheet[] {
  const reader = new OdsReader();
  archive.visit(ODS_CONTENT, {
    open: (name, attribute) => reader.open(name, attribute),
    text: (text) => reader.text(text),
    close: (name) => reader.close(name),
  });
  if (!reader.isSpreadsheet) throw new WorkbookError('it is a document, and not a spreadsheet');
  return reader.sheets;
}

class OdsReader {
  readonly sheets: Sheet[] = [];
  isSpreadsheet = false;
  private readonly budget = new CellBudget();
  private readonly struckStyles = new Set<string | undefined>();
  private readonly hiddenStyles = new Set<string | undefined>();
  private style = '';
  private sheet = { name: '', isHidden: false };
  private builder = new SheetBuilder(this.budget);
  private columnStyles: (string | undefined)[] = [];
  private row = { line: 1, repeats: 0, isHidden: false };
  private column = 0;
  private cell: OpenCell | undefined;
  /** Whether the text is struck out, for the cell and for each open paragraph and span in it. */
  private strikes: boolean[] = [];
  private asideDepth = 0;

  open(name: string, attribute: Attributes): void {
    if (ASIDES.has(name)) this.asideDepth++;
    if (this.asideDepth > 0) return;
    if (this.cell) return this.openText(name, attribute, this.cell);
    const count = (what: string): number => Math.max(1, Number(attribute(`number-${what}`)) || 1);
    switch (name) {
      case 'spreadsheet':
        this.isSpreadsheet = true;
        break;
      case 'style':
        this.style = attribute('name') ?? '';
        break;
      case 'text-properties':
        if ((attribute('text-line-through-style') ?? 'none') !== 'none')
          this.struckStyles.add(this.style);
        break;
      case 'table-properties':
        if (attribute('display') === 'false') this.hiddenStyles.add(this.style);
        break;
      case 'table':
        this.sheet = {
          name: attribute('name') ?? '',
          isHidden: this.hiddenStyles.has(attribute('style-name')),
        };
        this.builder = new SheetBuilder(this.budget);
        this.row = { line: 1, repeats: 0, isHidden: false };
        this.columnStyles = [];
        break;
      case 'table-column':
        for (
          let n = count('columns-repeated');
          n > 0 && this.columnStyles.length < MAX_COLUMNS;
          n--
        )
          this.columnStyles.push(attribute('default-cell-style-name'));
        break;
      case 'table-row':
        this.row = {
          line: this.row.line + this.row.repeats,
          repeats: count('rows-repeated'),
          isHidden: (attribute('visibility') ?? 'visible') !== 'visible',
        };
        this.column = 0;
        break;
      case 'table-cell':
      case 'covered-table-cell':
        this.openCell(attribute, count);
    }
  }

  text(text: string): void {
    if (this.asideDepth === 0 && this.strikes.length > 1)
      this.cell?.text.add(text, this.strikes.includes(true));
  }

  close(name: string): void {
    if (this.asideDepth > 0) this.asideDepth -= Number(ASIDES.has(name));
    else if (name === 'p' || name === 'span') this.strikes.pop();
    else if (name === 'table') this.sheets.push({ ...this.sheet, rows: this.builder.finish() });
    else if (name.endsWith('table-cell') && this.cell) this.closeCell(this.cell);
  }

  private openCell(attribute: Attributes, count: (what: string) => number): void {
    const { column, row } = this;
    const lastLine = row.line + count('rows-spanned') - 1;
    const lastColumn = column + count('columns-spanned') - 1;
    if (lastLine > row.line || lastColumn > column)
      this.builder.merge({ firstLine: row.line, lastLine, firstColumn: column, lastColumn });
    this.strikes = [this.struckStyles.has(attribute('style-name') ?? this.columnStyles[column])];
    this.cell = {
      repeats: count('columns-repeated'),
      type: attribute('value-type'),
      value: attribute('date-value') ?? attribute('boolean-value') ?? attribute('value'),
      hasFormula: attribute('formula') !== undefined,
      text: new RichText(),
      paragraphs: 0,
    };
  }

  private openText(name: string, attribute: Attributes, cell: OpenCell): void {
    if (name === 'p' || name === 'span')
      this.strikes.push(this.struckStyles.has(attribute('style-name')));
    if (name === 'line-break' || (name === 'p' && cell.paragraphs++ > 0)) this.text('\n');
    if (name === 's') this.text(' '.repeat(Math.min(100, Math.abs(Number(attribute('c') ?? 1)))));
  }

  private closeCell(cell: OpenCell): void {
    const content = toContent(cell);
    const { line, repeats, isHidden } = this.row;
    for (let down = 0; content.text !== '' && down < repeats; down++) {
      for (let across = 0; across < cell.repeats; across++)
        this.builder.put(line + down, this.column + across, content, isHidden);
    }
    this.column += cell.repeats;
    this.cell = undefined;
  }
}

function toContent({ type, value, hasFormula, text, paragraphs }: OpenCell): CellContent {
  const shown = text.toContent();
  if (value === undefined || type === 'string')
    return hasFormula && type === undefined && paragraphs === 0 ? { text: UNCALCULATED } : shown;
  if (type === 'date') return { ...shown, text: isoToText(value) };
  if (type === 'boolean') return { ...shown, text: value };
  // The cell's text has the zeros that its format adds to an id.
  return /^\p{L}*0[\d-]+$/u.test(shown.text) ? shown : { ...shown, text: numberToText(value) };
}
