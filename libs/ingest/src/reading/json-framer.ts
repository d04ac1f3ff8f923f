import { counted } from '@whocould/domain';
import { LIMITS } from '../limits';

/** The text of one value. `keys` counts the object keys in it, to notice one given twice. */
export interface Frame {
  readonly line: number;
  readonly text: string;
  readonly keys: number;
}

export interface FramingFault {
  readonly line: number;
  readonly fault: string;
}

interface Unfinished {
  readonly line: number;
  text: string;
  isPage?: boolean;
}

/** An event's data is an object, and a page's is a list. */
const PAGE = /"data"\s*:\s*\[/;
const PAGE_HEAD_CHARACTERS = 8192;

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COLON, COMMA, NEWLINE] = [34, 92, 58, 44, 10];
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [123, 125, 91, 93];
/** A byte-order mark turns up in the middle where files were joined. */
const BLANKS = new Set([' ', '\t', '\r', '\n', '\uFEFF'].map(code));

/**
 * Cuts a stream of text into events without parsing them: one value, values line by line or one
 * after another, or a list of any length. Streaming JSON parsers are several times slower than
 * `JSON.parse`, and can neither name a line nor carry on after a bad one.
 */
export class JsonFramer {
  line = 1;
  /** Set once the input cannot be followed any further. */
  stopped = false;
  sawAnything = false;

  private found: (Frame | FramingFault)[] = [];
  private list: 'none' | 'opened' | 'after-item' | 'after-comma' = 'none';
  private blanks = 0;
  private value: Unfinished | undefined;
  private depth = 0;
  private keys = 0;
  private values = 0;
  private inString = false;
  private escaped = false;
  private atLineStart = false;

  /** With `keepLists`, a list is one value and not its items. */
  constructor(private readonly keepLists = false) {}

  push(text: string): (Frame | FramingFault)[] {
    for (let index = 0; index < text.length && !this.stopped;) {
      index = this.value ? this.readValue(this.value, text, index) : this.readBetween(text, index);
    }
    return this.found.splice(0);
  }

  end(): (Frame | FramingFault)[] {
    if (this.stopped) return [];
    if (this.value) this.finish(this.value);
    if (this.list !== 'none') this.stop('The input ends before the list of events is closed.');
    return this.found.splice(0);
  }

  private readBetween(text: string, index: number): number {
    const character = text.charCodeAt(index);
    if (BLANKS.has(character)) {
      if (character === NEWLINE) this.line++;
      if (++this.blanks > LIMITS.eventCharacters) this.stop('There is too much blank space here.');
      return index + 1;
    }
    this.blanks = 0;
    this.sawAnything = true;
    if (this.list === 'none' && character === OPEN_LIST && !this.keepLists) this.list = 'opened';
    else if (this.list === 'after-item' && character === COMMA) this.list = 'after-comma';
    else if (this.list !== 'none' && character === CLOSE_LIST) {
      if (this.list === 'after-comma') this.stop('The list of events ends with a comma.');
      this.list = 'none';
    } else if (this.list === 'after-item') this.stop('Expected "," or "]" in the list of events.');
    else {
      this.value = { line: this.line, text: '' };
      return index;
    }
    return index + 1;
  }

  private readValue(value: Unfinished, text: string, start: number): number {
    const end = this.findEnd(value, text, start);
    value.text += text.slice(start, end);
    const most = this.limitFor(value);
    if (value.text.length > most + LIMITS.wrapperCharacters) {
      this.stop(`This is longer than ${most.toLocaleString('en')} characters.`, value.line);
    } else if (this.values > LIMITS.pageValues) {
      this.stop(`This has more than ${counted(LIMITS.pageValues, 'value')}.`, value.line);
    } else if (end !== undefined && !this.stopped) this.finish(value);
    return end ?? text.length;
  }

  private limitFor(value: Unfinished): number {
    if (value.text.length <= LIMITS.eventCharacters) return LIMITS.eventCharacters;
    value.isPage ??= this.keepLists || PAGE.test(value.text.slice(0, PAGE_HEAD_CHARACTERS));
    return value.isPage ? LIMITS.pageCharacters : LIMITS.eventCharacters;
  }

  /** Where the value ends, or undefined if it runs on past this text. */
  private findEnd(value: Unfinished, text: string, start: number): number | undefined {
    for (let index = start; index < text.length; index++) {
      const character = text.charCodeAt(index);
      // Most characters are letters and digits inside strings.
      if (this.inString && character > QUOTE && character !== BACKSLASH && !this.escaped) continue;
      if (this.atLineStart) {
        this.atLineStart = false;
        // A line that lost its closing brace must not swallow the events after it.
        const isSecond = character === OPEN_OBJECT && this.line === value.line + 1;
        const before = (): string => value.text + text.slice(start, index);
        if (isSecond && this.list === 'none' && !/[:,[]$/.test(before().trimEnd())) return index;
      }
      if (character === NEWLINE) {
        if (this.inString || this.depth === 0) return index;
        this.line++;
        this.atLineStart = true;
      } else if (this.inString) {
        if (this.escaped) this.escaped = false;
        else if (character === BACKSLASH) this.escaped = true;
        else if (character === QUOTE) this.inString = false;
      } else if (character === QUOTE) this.inString = true;
      else if (character === COLON) this.keys++;
      else if (character === OPEN_OBJECT || character === OPEN_LIST) {
        this.values++;
        if (++this.depth <= LIMITS.nesting) continue;
        this.stop(`An event is nested more than ${LIMITS.nesting} levels deep.`);
        return index;
      } else if (this.depth === 0) {
        if (this.list !== 'none' && (character === COMMA || character === CLOSE_LIST)) return index;
      } else if (character === CLOSE_OBJECT || character === CLOSE_LIST) {
        if (--this.depth === 0) return index + 1;
      } else if (character === COMMA) this.values++;
    }
    return undefined;
  }

  private finish({ line, text }: Unfinished): void {
    this.found.push({ line, text, keys: this.keys });
    this.value = undefined;
    this.depth = this.keys = this.values = 0;
    this.inString = this.escaped = this.atLineStart = false;
    if (this.list !== 'none') this.list = 'after-item';
  }

  private stop(fault: string, line = this.line): void {
    this.found.push({ line, fault });
    this.stopped = true;
  }
}
