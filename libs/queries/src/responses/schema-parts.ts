// What the schemas of answers are made of.
import {
  type Static,
  type TLiteral,
  type TNull,
  type TObject,
  type TProperties,
  type TSchema,
  type TUnion,
  type TUnsafe,
  Type,
} from '@sinclair/typebox';
import { CAVEAT_KINDS } from './caveat-kinds';

export function orNull<T extends TSchema>(schema: T): TUnion<[T, TNull]> {
  return Type.Union([schema, Type.Null()]);
}

export function oneOf<const T extends string>(values: readonly T[]): TUnion<TLiteral<T>[]> {
  return Type.Union(values.map((value) => Type.Literal(value)));
}

export function about<T extends TProperties>(description: string, properties: T): TObject<T> {
  return Type.Object(properties, { description });
}

export const TEXT = Type.String();
export const TEXTS = Type.Array(TEXT);
export const MAYBE_TEXT = orNull(TEXT);
export const TIME = Type.String({ format: 'date-time' });
export const END = orNull(TIME);
export const DECISION = oneOf(['allow', 'deny', 'unknown']);
export const POSITION = Type.Integer({
  description: 'The last event of the log that this reflects',
});
export const JSON_OBJECT = Type.Unsafe<object>({ type: 'object' });

export const USER = { user: TEXT, userName: MAYBE_TEXT, userEmail: MAYBE_TEXT };
export const SPACE = { space: TEXT, spaceName: MAYBE_TEXT };
export const PAGE = { next: MAYBE_TEXT, position: POSITION };

export const CAVEAT = Type.Object({ kind: oneOf(CAVEAT_KINDS), message: TEXT });
export const CAVEATS = {
  caveats: Type.Array(CAVEAT, {
    description: 'Each reason that the ledger knows of to doubt this answer',
  }),
};

export const RECORD = {
  beforeRecord: Type.Optional(
    Type.Literal(true, { description: 'Part of the time asked about precedes every event' }),
  ),
  recordStart: Type.Optional(END),
  beforeBaseline: Type.Optional(
    Type.Literal(true, { description: 'Part of it precedes the first snapshot' }),
  ),
  baseline: Type.Optional(TIME),
};

export function byName<T extends TSchema>(value: T): TUnsafe<Record<string, Static<T>>> {
  return Type.Unsafe({ type: 'object', additionalProperties: value });
}

export const COUNT = Type.Integer();
