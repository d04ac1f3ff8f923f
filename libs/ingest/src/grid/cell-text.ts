/** What a workbook's reader gives for a formula that was saved without its result. */
export const UNCALCULATED = '#UNCALCULATED!';

/** How databases and people write that there is no value. */
const EMPTY_VALUE = /^(|-|–|—|null|\\n|n\/a)$/i;

/** Excel's errors end in a mark in every language, except for the translations of #N/A, which are listed. */
const SPREADSHEET_ERROR =
  /^(#(N\/A|NV|N\/D|N\/B|N\.A\.|I\/T|Н\/Д|Δ\/Υ|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA|#+|[¡¿]?[\p{Lu}_./0]{3,20}[!?])|Err:\d{3})$/u;

const DITTO =
  /^("{1,2}|''|[〃”“„]|-\s?["〃]\s?-|(same )?as above|see above|ditto|dito|idem|do\.|s\.\s?o\.|wie oben|同上)$/i;

export function isEmptyValue(text: string): boolean {
  return EMPTY_VALUE.test(text);
}

/** Whether the cell means "the same as in the row above". */
export function isDitto(text: string): boolean {
  return DITTO.test(text);
}

/** Says what is wrong with a cell in which a spreadsheet program has left an error instead of a value. */
export function describeCellError(text: string): string | undefined {
  if (text === UNCALCULATED)
    return 'holds a formula that was saved without its result. Open the workbook and save it again';
  return SPREADSHEET_ERROR.test(text) ? `holds the spreadsheet error ${text}` : undefined;
}

/** A number such as 1.23457E+11, whose last digits are lost. */
export function isRoundedNumber(text: string): boolean {
  return /^\d([.,]\d+e\+\d+|e\+\d\d)$/i.test(text);
}
