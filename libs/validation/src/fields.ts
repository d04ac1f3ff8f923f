import { getOrAdd } from '@whocould/domain';
import { ValidateBy, type ValidationArguments } from 'class-validator';
import { constraintsOf } from './constraints';
import type { Rule, Shape } from './rules';

export interface Field {
  readonly rule: Rule;
  readonly required: boolean;
  /** Exactly one of this field and that one must be given. */
  readonly alternative?: string;
}

export function Required(rule: Rule): PropertyDecorator {
  return constraint({ rule, required: true });
}

export function Optional(rule: Rule): PropertyDecorator {
  return constraint({ rule, required: false });
}

export function RequiredUnless(alternative: string, rule: Rule): PropertyDecorator {
  return constraint({ rule, required: false, alternative });
}

function constraint(field: Field): PropertyDecorator {
  const faultOf = (args: ValidationArguments | undefined): string | undefined =>
    faultIn(field, args?.value, args?.object ?? {});
  return ValidateBy({
    name: 'field',
    constraints: [field],
    validator: {
      validate: (_value, args) => faultOf(args) === undefined,
      defaultMessage: (args) => faultOf(args) ?? '',
    },
  });
}

function faultIn(
  { rule, required, alternative }: Field,
  value: unknown,
  object: object,
): string | undefined {
  if (alternative !== undefined) {
    const hasOther = (object as Record<string, unknown>)[alternative] !== undefined;
    if (value === undefined && !hasOther) return `is required, unless "${alternative}" is given`;
    if (value !== undefined && hasOther) return `cannot be given together with "${alternative}"`;
  }
  if (value === undefined) return required ? 'is required' : undefined;
  return rule.fault(value);
}

const fieldsByShape = new Map<Shape, ReadonlyMap<string, Field>>();

/** The fields that a class declares or inherits. */
export function fieldsOf(shape: Shape): ReadonlyMap<string, Field> {
  return getOrAdd(
    fieldsByShape,
    shape,
    () =>
      new Map(constraintsOf(shape).map((each) => [each.property, each.constraints[0] as Field])),
  );
}

export function jsonSchemaOf(shape: Shape): { properties: Record<string, object> } & object {
  const fields = [...fieldsOf(shape)];
  const schemaOf = ({ schema, nested }: Rule): object => {
    if (!nested) return schema;
    return 'items' in schema ? { ...schema, items: jsonSchemaOf(nested) } : jsonSchemaOf(nested);
  };
  const schema = {
    type: 'object',
    required: fields.filter(([, { required }]) => required).map(([name]) => name),
    properties: Object.fromEntries(fields.map(([name, { rule }]) => [name, schemaOf(rule)])),
  };
  return schema;
}
