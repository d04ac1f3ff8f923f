// The package ships no types. These are the parts that xml.ts uses.
declare module 'saxen' {
  type Decode = (text: string) => string;

  export class Parser {
    on(
      event: 'openTag',
      handler: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): this;
    on(event: 'text', handler: (text: string, decode: Decode) => void): this;
    on(event: 'closeTag' | 'cdata', handler: (text: string) => void): this;
    on(event: 'error', handler: () => void): this;
    parse(xml: string): void;
  }
}
