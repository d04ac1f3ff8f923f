export const MAX_ID_LENGTH = 256;
const MAX_QUOTED_LENGTH = 80;

/** Returns an error message if some supported database could not store the string unchanged. */
export function findTextError(text: string): string | undefined {
  if (text.includes('\0')) return 'contains a NUL character';
  return text.isWellFormed() ? undefined : 'contains a lone surrogate, which is not Unicode text';
}

export function findIdError(value: unknown): string | undefined {
  if (typeof value !== 'string') return 'must be a string';
  if (value === '') return 'must not be empty';
  if (value.length > MAX_ID_LENGTH) return `is longer than ${MAX_ID_LENGTH} characters`;
  return findTextError(value);
}

/** Quotes, escapes and truncates user input for use in a message. */
export function quote(text: string): string {
  const long = text.length > MAX_QUOTED_LENGTH;
  return JSON.stringify(long ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

/** The form in which names and emails are compared. */
export function foldCase(text: string): string {
  return text.normalize('NFC').toLowerCase();
}

/** "a", "a or b", "a, b or c". */
export function formatList(items: readonly string[], conjunction: 'and' | 'or'): string {
  if (items.length < 2) return items.join('');
  return `${items.slice(0, -1).join(', ')} ${conjunction} ${items.slice(-1).join('')}`;
}

export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * A key that is equal for ids that look alike. It ignores case, character width, the accents of Latin letters,
 * spacing and a final dot.
 */
export function toLookalikeKey(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=[a-z])[\u0300-\u036f]+|[\s\p{Cf}]|\.$/gu, '');
}

/** "Ann Lee" for "Ann Lee (extern)" or "[EXT] Ann Lee". Undefined for a text without such a remark. */
export function withoutRemark(text: string): string | undefined {
  const plain = text.replace(/^[([（][^()[\]（）]*[)\]）]|[([（][^()[\]（）]*[)\]）]$/g, '');
  return plain === text ? undefined : plain.trim() || undefined;
}

/**
 * How to find an id that looks like a text: file the id under its keys, and seek the text's keys.
 * A person's name matches that name with a remark, but two different remarks do not match each other.
 */
export function toLookalikeKeys(kind: string, text: string, use: 'filed' | 'sought'): string[] {
  const key = toLookalikeKey(text);
  if (kind !== 'user') return [`${kind} ${key}`];
  const plain = withoutRemark(text);
  const plainKeys = plain === undefined ? [] : [toLookalikeKey(plain)];
  return use === 'filed'
    ? [`user ${key}`, ...plainKeys.map((each) => `remarked ${each}`)]
    : [`user ${key}`, `remarked ${key}`, ...plainKeys.map((each) => `user ${each}`)];
}

/** A key that is equal for any two texts whose `toLookalikeKeys` can match, and for some others. */
export function toLookalikeStem(text: string): string {
  return toLookalikeKey(foldCase(text)).replace(/[([][^()[\]]*[)\]]|\./g, '');
}
