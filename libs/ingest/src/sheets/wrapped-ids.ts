// How mail programs and SharePoint write an id into a cell.

/** SharePoint puts its own row number before or after each value: "Ann Lee;#12;#Bo Ek;#14". */
export const LOOKUP_SEPARATOR = ';#';

const CLAIM = /^i:0#\.f\|membership\|(?=\S+$)/i;
const STRAY_SEPARATOR = /^[;,；，、]\s*|[;,；，、]$/g;
const NAMED_ADDRESS = /^([^<>@;\n]*)[<(]([^\s<>()@]+@[^\s<>()@]+)[>)]$/;

export function splitLookups(text: string): string[] {
  return text.split(LOOKUP_SEPARATOR).filter((part) => !/^\d*$/.test(part));
}

/** The id without a stray separator, a SharePoint row number or a SharePoint login prefix. */
export function unwrapId(text: string): string {
  const [only = text, another] = text.includes(LOOKUP_SEPARATOR) ? splitLookups(text) : [];
  if (another !== undefined) return text;
  return only.replace(STRAY_SEPARATOR, '').trim().replace(CLAIM, '') || text;
}

/** Reads "Ann Lee <ann@example.com>" and "Ann Lee (ann@example.com)". */
export function parseNamedAddress(text: string): { name?: string; email: string } | undefined {
  const [, name = '', email] = NAMED_ADDRESS.exec(text) ?? [];
  if (email === undefined) return undefined;
  return { name: name.trim().replace(/^"(.*)"$/, '$1') || undefined, email };
}
