import { Type } from '@sinclair/typebox';

export const TEXT = Type.String();
export const COUNT = Type.Integer();
export const TEXTS = Type.Array(TEXT);
export const NULLABLE_TEXT = Type.Union([TEXT, Type.Null()]);
export const OBJECT = Type.Object({}, { additionalProperties: true });
