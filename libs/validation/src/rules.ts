import { idFault, listed, MAX_ID_LENGTH, textFault, timestampFault } from '@whocould/domain';
import { isBoolean, isIn, isObject } from 'class-validator';

/** The limit for a name, an email, a label or a note. */
export const MAX_TEXT_LENGTH = 1024;
/** The limit for the roles, groups or permissions in one event. */
export const MAX_LIST_ITEMS = 5000;

export type Shape = new () => object;

/** What a field may hold: said once, for validation and for the API's description. */
export interface Rule {
  readonly fault: (value: unknown) => string | undefined;
  readonly schema: object;
  /** The class of the object, or of each object in the list, that the field holds. */
  readonly nested?: Shape;
}

export const ID: Rule = {
  fault: idFault,
  schema: { type: 'string', minLength: 1, maxLength: MAX_ID_LENGTH },
};

export const TEXT: Rule = {
  fault(value) {
    if (typeof value !== 'string') return 'must be a string';
    const most = MAX_TEXT_LENGTH;
    return value.length > most ? `is longer than ${most} characters` : textFault(value);
  },
  schema: { type: 'string', maxLength: MAX_TEXT_LENGTH },
};

export const TIMESTAMP: Rule = {
  fault: (value) => timestampFault(typeof value === 'string' ? value : ''),
  schema: { type: 'string', format: 'date-time' },
};

export const BOOLEAN: Rule = {
  fault: (value) => (isBoolean(value) ? undefined : 'must be true or false'),
  schema: { type: 'boolean' },
};

export const OBJECT: Rule = {
  fault: (value) => (isObject(value) ? undefined : 'must be an object'),
  schema: { type: 'object' },
};

export function oneOf(...values: string[]): Rule {
  const message = `must be ${listed(
    values.map((value) => `"${value}"`),
    'or',
  )}`;
  return {
    fault: (value) => (isIn(value, values) ? undefined : message),
    schema: { type: 'string', enum: values },
  };
}

export function orNull(rule: Rule): Rule {
  return {
    fault: (value) => (value === null ? undefined : rule.fault(value)),
    schema: { anyOf: [rule.schema, { type: 'null' }] },
  };
}

export function objectOf(nested: Shape): Rule {
  return { ...OBJECT, nested };
}

export function listOf(
  item: Rule,
  { least = 0, most = MAX_LIST_ITEMS }: { least?: 0 | 1; most?: number } = {},
): Rule {
  return {
    fault(value) {
      if (!Array.isArray(value)) return 'must be a list';
      if (value.length < least) return 'must not be an empty list';
      if (value.length > most) return `has more than ${most} items`;
      for (const [index, each] of value.entries()) {
        const fault = item.fault(each);
        if (fault) return `item ${index} ${fault}`;
      }
      return undefined;
    },
    schema: { type: 'array', items: item.schema, minItems: least, maxItems: most },
    nested: item.nested,
  };
}
