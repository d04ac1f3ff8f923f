import { didYouMean, type Issue, nearMatches, respelled } from '@whocould/domain';
import { violationsOf } from './constraints';
import { fieldsOf } from './fields';
import type { Shape } from './rules';

export type Fields = Record<string, unknown>;

const MAX_SHOWN_KEY_LENGTH = 80;

/** Judges a key that the class does not declare. */
export type OtherKey = (key: string, fields: Fields, shape: Shape) => string | undefined;

const refuseKey: OtherKey = (key, _fields, shape) =>
  `is not a field here.${didYouMean(nearMatches(key, fieldsOf(shape).keys()).slice(0, 1))}`;

/** Holds parsed JSON against a class. Only declared fields are copied to the instance. */
export function validateShape(
  shape: Shape,
  fields: Fields,
  path: string,
  judgeOther: OtherKey = refuseKey,
): Issue[] {
  const declared = fieldsOf(shape);
  const instance = new shape() as Fields;
  const issues: Issue[] = [];
  const nested: [name: string, shape: Shape][] = [];

  for (const key of Object.keys(fields)) {
    const name = respelled(key);
    const field = declared.get(name);
    const twice = field && name !== key && name in fields;
    const message = field ? twice && `repeats "${name}"` : judgeOther(key, fields, shape);
    if (message) issues.push({ field: path + key.slice(0, MAX_SHOWN_KEY_LENGTH), message });
    else if (field) instance[name] = fields[key];
    if (field?.rule.nested) nested.push([name, field.rule.nested]);
  }

  for (const { property, constraints = {} } of violationsOf(shape, instance)) {
    issues.push({ field: path + property, message: Object.values(constraints).join('; ') });
  }
  if (issues.length > 0) return issues;
  return nested.flatMap(([name, inner]) => validateNested(inner, instance[name], path + name));
}

function validateNested(shape: Shape, value: unknown, path: string): Issue[] {
  if (!Array.isArray(value)) return validateShape(shape, value as Fields, `${path}.`);
  return value.flatMap((item, index) => validateShape(shape, item as Fields, `${path}[${index}].`));
}
