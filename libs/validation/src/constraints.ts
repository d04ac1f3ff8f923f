import { getOrAdd } from '@whocould/domain';
import {
  getMetadataStorage,
  validateSync,
  type ValidationError,
  type ValidatorConstraintInterface,
} from 'class-validator';
import type { ShapeClass } from './rules';

export interface Constraint {
  readonly property: string;
  readonly constraints: unknown[];
  readonly validator: ValidatorConstraintInterface;
}

const constraintsByShape = new Map<ShapeClass, Constraint[]>();

/** What class-validator has registered for a class and its ancestors. */
export function constraintsOf(shape: ShapeClass): Constraint[] {
  return getOrAdd(constraintsByShape, shape, () => {
    const storage = getMetadataStorage();
    return storage
      .getTargetValidationMetadatas(shape, '', true, false)
      .flatMap(({ propertyName: property, constraints, constraintCls }) =>
        storage
          .getTargetValidatorConstraints(constraintCls)
          .map(({ instance }) => ({ property, constraints, validator: instance })),
      );
  });
}

/**
 * A faster `validateSync`, which spends five times longer looking constraints up than running them. This runs
 * cached constraints, and calls `validateSync` only to describe a failure.
 */
export function findViolations(
  shape: ShapeClass,
  object: Record<string, unknown>,
): ValidationError[] {
  const isValid = constraintsOf(shape).every(({ property, constraints, validator }) => {
    const value = object[property];
    return (
      validator.validate(value, { value, constraints, object, property, targetName: '' }) === true
    );
  });
  return isValid ? [] : validateSync(object);
}
