import { getOrAdd } from '@whocould/domain';
import {
  getMetadataStorage,
  validateSync,
  type ValidationError,
  type ValidatorConstraintInterface,
} from 'class-validator';
import type { Shape } from './rules';

export interface Constraint {
  readonly property: string;
  readonly constraints: unknown[];
  readonly validator: ValidatorConstraintInterface;
}

const byShape = new Map<Shape, Constraint[]>();

/** What class-validator has registered for a class and its ancestors. */
export function constraintsOf(shape: Shape): Constraint[] {
  return getOrAdd(byShape, shape, () => {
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
 * As `validateSync`, which looks a class's constraints up anew for each object, at five times the
 * cost of running them. Here they are looked up once, and it is called to report a failure.
 */
export function violationsOf(shape: Shape, object: Record<string, unknown>): ValidationError[] {
  const isSound = constraintsOf(shape).every(({ property, constraints, validator }) => {
    const value = object[property];
    return (
      validator.validate(value, { value, constraints, object, property, targetName: '' }) === true
    );
  });
  return isSound ? [] : validateSync(object);
}
