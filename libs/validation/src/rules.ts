import {
  findIdError,
  formatList,
  MAX_ID_LENGTH,
  findTextError,
  findTimestampError,
} from '@whocould/domain';
import { isBoolean, isIn, isObject } from 'class-validator';

/** The limit for a name, an email, a label or a note. */
export const MAX_TEXT_LENGTH = 1024;
/** The limit for the roles, groups or permissions in one event. */
export const MAX_LIST_ITEMS = 5000;

export type ShapeClass = new () => object;

/**
 * What a field holds, which tells an erasure what to do with it. It replaces the id of a `user`, a `subject` or an
 * `event`, and searches `text`. A `kept` field names something else, and stays even if it is spelt like a person.
 */
export type FieldContent = 'user' | 'subject' | 'event' | 'text' | 'kept';

/** The values that a field accepts. It drives both validation and the OpenAPI schema. */
export interface FieldRule {
  readonly findError: (value: unknown) => string | undefined;
  readonly schema: object;
  /** The class of the object, or of each object in the list, that the field holds. */
  readonly nested?: ShapeClass;
  readonly content?: FieldContent;
  /** Set where null could mean "none" or "empty", and so must not be read as a field that was left out. */
  readonly keepsNull?: true;
}

/** The id of anything but a user or a subject. */
export const ID: FieldRule = {
  findError: findIdError,
  schema: { type: 'string', minLength: 1, maxLength: MAX_ID_LENGTH },
  content: 'kept',
};

export const USER_ID: FieldRule = { ...ID, content: 'user' };
export const SUBJECT_ID: FieldRule = { ...ID, content: 'subject' };

export const TEXT: FieldRule = {
  findError(value) {
    if (typeof value !== 'string') return 'must be a string';
    const most = MAX_TEXT_LENGTH;
    return value.length > most ? `is longer than ${most} characters` : findTextError(value);
  },
  schema: { type: 'string', maxLength: MAX_TEXT_LENGTH },
  content: 'text',
};

export const TIMESTAMP: FieldRule = {
  findError: (value) => findTimestampError(typeof value === 'string' ? value : ''),
  schema: { type: 'string', format: 'date-time' },
  content: 'kept',
};

export const BOOLEAN: FieldRule = {
  findError: (value) => (isBoolean(value) ? undefined : 'must be true or false'),
  schema: { type: 'boolean' },
};

export const WHOLE_NUMBER: FieldRule = {
  findError: (value) => (Number.isSafeInteger(value) ? undefined : 'must be a whole number'),
  schema: { type: 'integer' },
};

export const OBJECT: FieldRule = {
  findError: (value) => (isObject(value) ? undefined : 'must be an object'),
  schema: { type: 'object' },
};

export function oneOf(...values: string[]): FieldRule {
  const message = `must be ${formatList(
    values.map((value) => `"${value}"`),
    'or',
  )}`;
  return {
    findError: (value) => (isIn(value, values) ? undefined : message),
    schema: { type: 'string', enum: values },
    content: 'kept',
  };
}

export function orNull(rule: FieldRule): FieldRule {
  return {
    findError: (value) => (value === null ? undefined : rule.findError(value)),
    schema: { anyOf: [rule.schema, { type: 'null' }] },
    content: rule.content,
    keepsNull: true,
  };
}

/** For an optional field whose sender might mean "none" by null, where there is no such thing. */
export function refusingNull(rule: FieldRule): FieldRule {
  return { ...rule, keepsNull: true };
}

/** For an object that an erasure must leave whole, whatever its own fields hold. */
export function keptWhole(rule: FieldRule): FieldRule {
  return { ...rule, content: 'kept' };
}

export function objectOf(nested: ShapeClass): FieldRule {
  return { ...OBJECT, nested };
}

export function listOf(
  item: FieldRule,
  { least = 0, most = MAX_LIST_ITEMS }: { least?: 0 | 1; most?: number } = {},
): FieldRule {
  return {
    findError(value) {
      if (!Array.isArray(value)) return 'must be a list';
      if (value.length < least) return 'must not be an empty list';
      if (value.length > most) return `has more than ${most} items`;
      for (const [index, each] of value.entries()) {
        const fault = item.findError(each);
        if (fault) return `item ${index} ${fault}`;
      }
      return undefined;
    },
    schema: { type: 'array', items: item.schema, minItems: least, maxItems: most },
    nested: item.nested,
    content: item.content,
    keepsNull: true,
  };
}
