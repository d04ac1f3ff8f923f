import { formatCount } from '@whocould/domain';
import { LIMITS } from '../limits';

/** The text of one value. `keys` counts the object keys in it, to notice one given twice. */
export interface JsonFrame {
  readonly line: number;
  readonly text: string;
  readonly keys: number;
}

export interface FramingError {
  readonly line: number;
  readonly fault: string;
}

interface PartialValue {
  readonly line: number;
  text: string;
  isPage?: boolean;
}

/** Recognises an API page: its `data` is an array, whereas an event's is an object. */
const PAGE = /"data"\s*:\s*\[/;
const PAGE_HEAD_CHARACTERS = 8192;

const code = (character: string): number => character.charCodeAt(0);
const QUOTE = 34;
const BACKSLASH = 92;
const COLON = 58;
const COMMA = 44;
const NEWLINE = 10;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;
const OPEN_LIST = 91;
const CLOSE_LIST = 93;
/** Includes the byte-order mark, which appears mid-stream in concatenated files. */
const WHITESPACE = new Set([' ', '\t', '\r', '\n', '\uFEFF'].map(code));

/**
 * Cuts a stream of text into events without parsing them: one value, values line by line or one
 * after another, or a list of any length. Streaming JSON parsers are several times slower than
 * `JSON.parse`, and can neither name a line nor carry on after a bad one.
 */
export class JsonFramer {
  line = 1;
  /** Set after an error from which the framer cannot recover. */
  stopped = false;
  hasContent = false;

  private found: (JsonFrame | FramingError)[] = [];
  private list: 'none' | 'opened' | 'after-item' | 'after-comma' = 'none';
  private blanks = 0;
  private value: PartialValue | undefined;
  private depth = 0;
  private keys = 0;
  private values = 0;
  private inString = false;
  private escaped = false;
  private atLineStart = false;

  /** With `keepLists`, a top-level array is one value and is not split into its items. */
  constructor(private readonly keepLists = false) {}

  push(text: string): (JsonFrame | FramingError)[] {
    for (let index = 0; index < text.length && !this.stopped;) {
      index = this.value ? this.readValue(this.value, text, index) : this.readBetween(text, index);
    }
    return this.found.splice(0);
  }

  end(): (JsonFrame | FramingError)[] {
    if (this.stopped) return [];
    if (this.value) this.finish(this.value);
    if (this.list !== 'none') this.stop('The input ends before the list of events is closed.');
    return this.found.splice(0);
  }

  private readBetween(text: string, index: number): number {
    const character = text.charCodeAt(index);
    if (WHITESPACE.has(character)) {
      if (character === NEWLINE) this.line++;
      if (++this.blanks > LIMITS.eventCharacters) this.stop('There is too much blank space here.');
      return index + 1;
    }
    this.blanks = 0;
    this.hasContent = true;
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

  private readValue(value: PartialValue, text: string, start: number): number {
    const end = this.findEnd(value, text, start);
    value.text += text.slice(start, end);
    const maxLength = this.limitFor(value);
    if (value.text.length > maxLength + LIMITS.wrapperCharacters) {
      this.stop(`This is longer than ${maxLength.toLocaleString('en')} characters.`, value.line);
    } else if (this.values > LIMITS.pageValues) {
      this.stop(`This has more than ${formatCount(LIMITS.pageValues, 'value')}.`, value.line);
    } else if (end !== undefined && !this.stopped) this.finish(value);
    return end ?? text.length;
  }

  private limitFor(value: PartialValue): number {
    if (value.text.length <= LIMITS.eventCharacters) return LIMITS.eventCharacters;
    value.isPage ??= this.keepLists || PAGE.test(value.text.slice(0, PAGE_HEAD_CHARACTERS));
    return value.isPage ? LIMITS.pageCharacters : LIMITS.eventCharacters;
  }

  /** Where the value ends, or undefined if it runs on past this text. */
  private findEnd(value: PartialValue, text: string, start: number): number | undefined {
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

  private finish({ line, text }: PartialValue): void {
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
