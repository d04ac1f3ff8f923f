import { posix } from 'node:path';
import { UNCALCULATED } from '../cell-text';
import type { GridRow, Sheet } from '../grid';
import { type Archive, type Attributes, isTrue, WorkbookError } from './archive';
import { isoToText, numberToText, serialToText } from './number-text';
import { CellBudget, type CellContent, RichText, SheetBuilder } from './sheet-builder';
import { type CellStyle, isSwitchedOn, readStyles } from './xlsx-styles';

export const XLSX_WORKBOOK = 'xl/workbook.xml';

/** A piece of a string. One that has no font of its own takes the cell's. */
interface Run {
  readonly text: string;
  readonly isStruck?: boolean;
}

interface SharedParts {
  readonly strings: readonly Run[][];
  readonly styles: readonly CellStyle[];
  readonly is1904: boolean;
  readonly budget: CellBudget;
}

interface RawCell {
  readonly type: string;
  readonly style: CellStyle | undefined;
  value?: string;
  hasFormula?: boolean;
}

/** Reads the worksheets, and passes over chart sheets and the like. */
export function readXlsx(archive: Archive): Sheet[] {
  const links = new Map<string | undefined, { type: string; path: string }>();
  archive.visit('xl/_rels/workbook.xml.rels', {
    open(_name, attribute) {
      const path = posix.resolve('/xl', attribute('Target') ?? '');
      links.set(attribute('Id'), { type: posix.basename(attribute('Type') ?? ''), path });
    },
  });
  const listed: { name: string; isHidden: boolean; path: string }[] = [];
  let is1904 = false;
  archive.visit(XLSX_WORKBOOK, {
    open(element, attribute) {
      if (element === 'workbookPr') is1904 ||= isTrue(attribute('date1904'));
      if (element !== 'sheet') return;
      const link = links.get(attribute('id'));
      if (!link) throw new WorkbookError('one of its sheets is missing');
      const isHidden = (attribute('state') ?? 'visible') !== 'visible';
      if (link.type === 'worksheet')
        listed.push({ name: attribute('name') ?? '', isHidden, path: link.path });
    },
  });
  const [strings, styles] = ['sharedStrings', 'styles'].map((wanted) => {
    const path =
      [...links.values()].find(({ type }) => type === wanted)?.path ?? `xl/${wanted}.xml`;
    return archive.has(path) ? path : undefined;
  });
  const shared = {
    strings: strings === undefined ? [] : readSharedStrings(archive, strings),
    styles: styles === undefined ? [] : readStyles(archive, styles),
    is1904,
    budget: new CellBudget(),
  };
  return listed.map(({ path, ...sheet }) => ({ ...sheet, rows: readRows(archive, path, shared) }));
}

/** Collects the runs of one string, without the phonetic guides that Japanese editions add. */
class RunCollector {
  private runs: Run[] = [];
  private isStruck: boolean | undefined;
  private isInText = false;
  private isInGuide = false;

  open(name: string, attribute: Attributes): void {
    if (name === 't') this.isInText = !this.isInGuide;
    else if (name === 'rPh') this.isInGuide = true;
    else if (name === 'rPr') this.isStruck = false;
    else if (name === 'strike') this.isStruck = isSwitchedOn(attribute);
  }

  text(text: string): void {
    if (this.isInText) this.runs.push({ text, isStruck: this.isStruck });
  }

  close(name: string): void {
    if (name === 't') this.isInText = false;
    else if (name === 'rPh') this.isInGuide = false;
    else if (name === 'r') this.isStruck = undefined;
  }

  take(): Run[] {
    const { runs } = this;
    this.runs = [];
    return runs;
  }
}

function readSharedStrings(archive: Archive, path: string): Run[][] {
  const strings: Run[][] = [];
  const runs = new RunCollector();
  archive.visit(path, {
    open: (name, attribute) => runs.open(name, attribute),
    text: (text) => runs.text(text),
    close: (name) => (name === 'si' ? strings.push(runs.take()) : runs.close(name)),
  });
  return strings;
}

/** A row or a cell without a reference comes right after the previous one. */
function readRows(archive: Archive, path: string, shared: SharedParts): GridRow[] {
  const sheet = new SheetBuilder(shared.budget);
  const runs = new RunCollector();
  let line = 0;
  let column = -1;
  let isHidden = false;
  let cell: RawCell | undefined;
  let isInValue = false;
  archive.visit(path, {
    open(name, attribute) {
      if (name === 'c') {
        const reference = attribute('r');
        column = reference === undefined ? column + 1 : parseReference(reference).column;
        cell = { type: attribute('t') ?? 'n', style: shared.styles[Number(attribute('s') ?? 0)] };
      } else if (cell) {
        isInValue = name === 'v';
        if (isInValue) cell.value = '';
        else if (name === 'f') cell.hasFormula = true;
        else runs.open(name, attribute);
      } else if (name === 'row') {
        line = Number(attribute('r') ?? line + 1);
        column = -1;
        isHidden = isTrue(attribute('hidden'));
        shared.budget.spend(0, line);
      } else if (name === 'mergeCell') {
        const [first, last = first] = (attribute('ref') ?? '').split(':').map(parseReference);
        if (!first || !last) return;
        sheet.merge({
          firstLine: first.line,
          lastLine: last.line,
          firstColumn: first.column,
          lastColumn: last.column,
        });
      }
    },
    text(text) {
      if (cell && isInValue) cell.value = (cell.value ?? '') + text;
      else runs.text(text);
    },
    close(name) {
      isInValue = false;
      runs.close(name);
      if (name !== 'c' || !cell) return;
      sheet.put(line, column, toContent(cell, runs.take(), shared), isHidden);
      cell = undefined;
    },
  });
  return sheet.finish();
}

function parseReference(reference: string): { line: number; column: number } {
  const [, letters = '', digits = ''] = /^\$?([A-Z]{1,3})\$?(\d*)$/i.exec(reference) ?? [];
  let column = 0;
  for (const letter of letters.toUpperCase()) column = 26 * column + letter.charCodeAt(0) - 64;
  return { line: Number(digits), column: column - 1 };
}

function toContent(cell: RawCell, inline: readonly Run[], shared: SharedParts): CellContent {
  const runs =
    cell.type === 's' && cell.value
      ? shared.strings[Number(cell.value)]
      : inline.length > 0
        ? inline
        : [{ text: valueToText(cell, shared.is1904) }];
  if (!runs) throw new WorkbookError('the text of a cell is missing');
  const content = new RichText();
  for (const { text, isStruck = cell.style?.isStruck === true } of runs)
    content.add(text.replace(/_x000D_/g, ''), isStruck);
  return content.toContent();
}

function valueToText({ type, style, value, hasFormula }: RawCell, is1904: boolean): string {
  // Only a formula that gives text can have an empty result.
  if (!value) return hasFormula && (value === undefined || type !== 'str') ? UNCALCULATED : '';
  if (type === 'b') return String(isTrue(value));
  if (type === 'd') return isoToText(value);
  if (type !== 'n') return value;
  return style?.isDate ? serialToText(value, is1904) : numberToText(value, style?.pattern);
}
