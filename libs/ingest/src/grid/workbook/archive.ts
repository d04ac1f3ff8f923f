import { unzipSync } from 'fflate';
import { Parser } from 'saxen';
import { formatMebibytes, LIMITS } from '../../limits';

/** A fault of the workbook, in words for the user. Any other error's message stays inside the thread. */
export class WorkbookError extends Error {}

/** Looks up an attribute of the current element by its name without a prefix. */
export type Attributes = (name: string) => string | undefined;

export interface XmlVisitor {
  readonly open?: (name: string, attribute: Attributes) => void;
  readonly text?: (text: string) => void;
  readonly close?: (name: string) => void;
}

const MAX_DEPTH = 100;

/** The XML parts of a zipped workbook. */
export class Archive {
  private readonly parts = new Map<string, Uint8Array>();
  private readonly names = new Set<string>();

  constructor(bytes: Uint8Array) {
    let unpacked = 0;
    const files = unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        if ((unpacked += originalSize) > LIMITS.sheetBytes)
          throw new WorkbookError(`it unpacks to more than ${formatMebibytes(LIMITS.sheetBytes)}`);
        this.names.add(toKey(name));
        return /\.(xml|rels)$/i.test(name);
      },
    });
    for (const [name, content] of Object.entries(files)) this.parts.set(toKey(name), content);
  }

  has(path: string): boolean {
    return this.names.has(toKey(path));
  }

  /** Passes a part's elements to the visitor, named without their prefixes. */
  visit(path: string, { open, text, close }: XmlVisitor): void {
    const bytes = this.parts.get(toKey(path));
    const damaged = new WorkbookError('a part of it is missing or damaged');
    if (!bytes) throw damaged;
    let depth = 0;
    new Parser()
      .on('openTag', (name, attributes, decode) => {
        if (++depth > MAX_DEPTH)
          throw new WorkbookError(`its XML is more than ${MAX_DEPTH} levels deep`);
        open?.(localName(name), (wanted) => {
          const value = findAttribute(attributes(), wanted);
          return value && decode(decodeAstral(value));
        });
      })
      .on('text', (value, decode) => text?.(decode(decodeAstral(value))))
      .on('cdata', (value) => text?.(value))
      .on('closeTag', (name) => {
        depth--;
        close?.(localName(name));
      })
      .on('error', () => {
        throw damaged;
      })
      .parse(
        new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8', { fatal: true }).decode(bytes),
      );
    if (depth > 0) throw damaged;
  }
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

function toKey(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function findAttribute(attributes: Record<string, string>, wanted: string): string | undefined {
  for (const name in attributes) if (localName(name) === wanted) return attributes[name];
  return undefined;
}

/** saxen cuts character references above U+FFFF to 16 bits, which would change rare Chinese characters. */
function decodeAstral(text: string): string {
  if (!text.includes('&#')) return text;
  return text.replace(/&#(x[\da-f]{5,6}|\d{5,7});/gi, (whole, digits: string) => {
    const code = Number(`0${digits}`);
    return code > 0xffff ? String.fromCodePoint(code) : whole;
  });
}
