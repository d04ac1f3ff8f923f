import { isDateFormat } from 'numfmt';
import { type Archive, type Attributes, isTrue } from './archive';

export interface CellStyle {
  readonly isDate: boolean;
  readonly isStruck: boolean;
  /** The number format, unless it is a built-in one. */
  readonly pattern?: string;
}

/** The ids of the built-in date and time formats, including those of East Asian and Thai editions. */
const DATE_FORMAT_IDS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
] as const;

/** Returns the cell styles, in the order in which cells refer to them. */
export function readStyles(archive: Archive, path: string): CellStyle[] {
  const patterns = new Map<number, string>();
  const struckFonts: boolean[] = [];
  const styles: { format: number; font: number }[] = [];
  let section = '';
  archive.visit(path, {
    open(name, attribute) {
      if (['numFmts', 'fonts', 'cellXfs'].includes(name)) section = name;
      const place = `${section} ${name}`;
      const format = Number(attribute('numFmtId') ?? 0);
      if (place === 'numFmts numFmt') patterns.set(format, attribute('formatCode') ?? '');
      if (place === 'fonts font') struckFonts.push(false);
      if (place === 'fonts strike') struckFonts[struckFonts.length - 1] = isSwitchedOn(attribute);
      if (place === 'cellXfs xf') styles.push({ format, font: Number(attribute('fontId') ?? 0) });
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return styles.map(({ format, font }) => {
    const pattern = patterns.get(format);
    const isDate =
      pattern === undefined
        ? DATE_FORMAT_IDS.some(([first, last]) => format >= first && format <= last)
        : isDateFormat(pattern);
    return { isDate, isStruck: struckFonts[font] === true, pattern };
  });
}

/** An element such as `<strike/>` is on unless its value says otherwise. */
export function isSwitchedOn(attribute: Attributes): boolean {
  return isTrue(attribute('val') ?? 'true');
}
