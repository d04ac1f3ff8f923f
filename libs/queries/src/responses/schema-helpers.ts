// Building blocks for the response schemas.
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

export function nullable<T extends TSchema>(schema: T): TUnion<[T, TNull]> {
  return Type.Union([schema, Type.Null()]);
}

export function oneOf<const T extends string>(values: readonly T[]): TUnion<TLiteral<T>[]> {
  return Type.Union(values.map((value) => Type.Literal(value)));
}

export function describedObject<T extends TProperties>(
  description: string,
  properties: T,
): TObject<T> {
  return Type.Object(properties, { description });
}

export const TEXT = Type.String();
export const TEXTS = Type.Array(TEXT);
export const NULLABLE_TEXT = nullable(TEXT);
export const TIME = Type.String({ format: 'date-time' });
export const NULLABLE_TIME = nullable(TIME);
export const DECISION = oneOf(['allow', 'deny', 'unknown']);
export const POSITION = Type.Integer({
  description: 'The last event of the log that this reflects',
});
export const JSON_OBJECT = Type.Unsafe<object>({ type: 'object' });

export const USER = { user: TEXT, userName: NULLABLE_TEXT, userEmail: NULLABLE_TEXT };
export const SPACE = { space: TEXT, spaceName: NULLABLE_TEXT };
export const PAGE = { next: NULLABLE_TEXT, position: POSITION };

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
  recordStart: Type.Optional(NULLABLE_TIME),
  beforeBaseline: Type.Optional(
    Type.Literal(true, { description: 'Part of it precedes the first snapshot' }),
  ),
  baseline: Type.Optional(TIME),
};

export function recordOf<T extends TSchema>(value: T): TUnsafe<Record<string, Static<T>>> {
  return Type.Unsafe({ type: 'object', additionalProperties: value });
}

export const COUNT = Type.Integer();
