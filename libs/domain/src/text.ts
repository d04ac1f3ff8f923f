export const MAX_ID_LENGTH = 256;
const MAX_QUOTED_LENGTH = 80;

/** Why a string cannot be stored faithfully in every database, if it cannot. */
export function textFault(text: string): string | undefined {
  if (text.includes('\0')) return 'contains a NUL character';
  return text.isWellFormed() ? undefined : 'contains a lone surrogate, which is not Unicode text';
}

export function idFault(value: unknown): string | undefined {
  if (typeof value !== 'string') return 'must be a string';
  if (value === '') return 'must not be empty';
  if (value.length > MAX_ID_LENGTH) return `is longer than ${MAX_ID_LENGTH} characters`;
  return textFault(value);
}

/** A caller's text, made fit to stand in a message. */
export function quoted(text: string): string {
  const long = text.length > MAX_QUOTED_LENGTH;
  return JSON.stringify(long ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

/** The form in which names and emails are compared. */
export function folded(text: string): string {
  return text.normalize('NFC').toLowerCase();
}

/** "a", "a or b", "a, b or c". */
export function listed(items: readonly string[], conjunction: 'and' | 'or'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.slice(-1).join('')}`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** What ids have in common that a reader would take for the same: not case, width, spacing or a last dot. */
export function lookOf(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Cf}]|\.$/gu, '');
}
