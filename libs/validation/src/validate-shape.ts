import {
  didYouMean,
  type ValidationIssue,
  findSimilarNames,
  normalizeSpelling,
} from '@whocould/domain';
import { findViolations } from './constraints';
import { fieldsOf } from './fields';
import type { ShapeClass } from './rules';

export type RawFields = Record<string, unknown>;

const MAX_SHOWN_KEY_LENGTH = 80;
/** Each wrong key costs a search for near matches. */
const MAX_WRONG_KEYS = 20;

/** Checks a key that the class does not declare. Returns an error message, or undefined to accept it. */
export type UnknownKeyCheck = (
  key: string,
  fields: RawFields,
  shape: ShapeClass,
) => string | undefined;

const rejectUnknownKey: UnknownKeyCheck = (key, _fields, shape) =>
  `is not a field here.${didYouMean(findSimilarNames(key, fieldsOf(shape).keys()).slice(0, 1))}`;

/** Validates parsed JSON against a class. Only declared fields are copied to the instance. */
export function validateShape(
  shape: ShapeClass,
  fields: RawFields,
  path: string,
  checkUnknownKey: UnknownKeyCheck = rejectUnknownKey,
): ValidationIssue[] {
  const declared = fieldsOf(shape);
  const instance = new shape() as RawFields;
  const issues: ValidationIssue[] = [];
  const nested: [name: string, shape: ShapeClass][] = [];

  for (const key of Object.keys(fields)) {
    if (issues.length >= MAX_WRONG_KEYS) return issues;
    const name = normalizeSpelling(key);
    const field = declared.get(name);
    const isDuplicate = field && name !== key && name in fields;
    const message = field
      ? isDuplicate && `repeats "${name}"`
      : checkUnknownKey(key, fields, shape);
    if (message) issues.push({ field: path + key.slice(0, MAX_SHOWN_KEY_LENGTH), message });
    else if (field) instance[name] = fields[key];
    if (field?.rule.nested) nested.push([name, field.rule.nested]);
  }

  for (const { property, constraints = {} } of findViolations(shape, instance)) {
    issues.push({ field: path + property, message: Object.values(constraints).join('; ') });
  }
  if (issues.length > 0) return issues;
  return nested.flatMap(([name, inner]) => validateNested(inner, instance[name], path + name));
}

function validateNested(shape: ShapeClass, value: unknown, path: string): ValidationIssue[] {
  if (!Array.isArray(value)) return validateShape(shape, value as RawFields, `${path}.`);
  return value.flatMap((item, index) =>
    validateShape(shape, item as RawFields, `${path}[${index}].`),
  );
}
