import { getOrAdd } from '@whocould/domain';
import { ValidateBy, type ValidationArguments } from 'class-validator';
import { constraintsOf } from './constraints';
import type { FieldRule, ShapeClass } from './rules';

export interface FieldSpec {
  readonly rule: FieldRule;
  readonly required: boolean;
  /** Exactly one of this field and that one must be given. */
  readonly alternative?: string;
}

export function Required(rule: FieldRule): PropertyDecorator {
  return createFieldDecorator({ rule, required: true });
}

export function Optional(rule: FieldRule): PropertyDecorator {
  return createFieldDecorator({ rule, required: false });
}

export function RequiredUnless(alternative: string, rule: FieldRule): PropertyDecorator {
  return createFieldDecorator({ rule, required: false, alternative });
}

function createFieldDecorator(field: FieldSpec): PropertyDecorator {
  const errorOf = (args: ValidationArguments | undefined): string | undefined =>
    findFieldError(field, args?.value, args?.object ?? {});
  return ValidateBy({
    name: 'field',
    constraints: [field],
    validator: {
      validate: (_value, args) => errorOf(args) === undefined,
      defaultMessage: (args) => errorOf(args) ?? '',
    },
  });
}

function findFieldError(
  { rule, required, alternative }: FieldSpec,
  value: unknown,
  object: object,
): string | undefined {
  if (alternative !== undefined) {
    const hasOther = (object as Record<string, unknown>)[alternative] !== undefined;
    if (value === undefined && !hasOther) return `is required, unless "${alternative}" is given`;
    if (value !== undefined && hasOther) return `cannot be given together with "${alternative}"`;
  }
  if (value === undefined) return required ? 'is required' : undefined;
  return rule.findError(value);
}

const fieldsByShape = new Map<ShapeClass, ReadonlyMap<string, FieldSpec>>();

/** The fields that a class declares or inherits. */
export function fieldsOf(shape: ShapeClass): ReadonlyMap<string, FieldSpec> {
  return getOrAdd(
    fieldsByShape,
    shape,
    () =>
      new Map(
        constraintsOf(shape).map((each) => [each.property, each.constraints[0] as FieldSpec]),
      ),
  );
}

export function toJsonSchema(shape: ShapeClass): { properties: Record<string, object> } & object {
  const fields = [...fieldsOf(shape)];
  const schemaOf = ({ schema, nested }: FieldRule): object => {
    if (!nested) return schema;
    return 'items' in schema ? { ...schema, items: toJsonSchema(nested) } : toJsonSchema(nested);
  };
  const schema = {
    type: 'object',
    required: fields.filter(([, { required }]) => required).map(([name]) => name),
    properties: Object.fromEntries(fields.map(([name, { rule }]) => [name, schemaOf(rule)])),
  };
  return schema;
}
