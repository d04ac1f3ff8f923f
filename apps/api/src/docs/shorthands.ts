import { Type } from '@sinclair/typebox';

export const [TEXT, COUNT] = [Type.String(), Type.Integer()];
export const [TEXTS, MAYBE_TEXT] = [Type.Array(TEXT), Type.Union([TEXT, Type.Null()])];
export const OBJECT = Type.Object({}, { additionalProperties: true });
