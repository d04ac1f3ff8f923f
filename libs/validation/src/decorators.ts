import { findIdError } from '@whocould/domain';
import { ValidateBy, type ValidationOptions } from 'class-validator';
import { TIMESTAMP } from './rules';

/** Accepts a valid ledger id: non-empty, well-formed text of limited length, without NUL. */
export function IsId(options?: ValidationOptions): PropertyDecorator {
  return ValidateBy(
    {
      name: 'isId',
      validator: {
        validate: (value) => findIdError(value) === undefined,
        defaultMessage: (args) => findIdError(args?.value) ?? '',
      },
    },
    options,
  );
}

/** Accepts an RFC 3339 time with its zone. */
export function IsTimestamp(options?: ValidationOptions): PropertyDecorator {
  return ValidateBy(
    {
      name: 'isTimestamp',
      validator: { validate: (value) => TIMESTAMP.findError(value) === undefined },
    },
    options,
  );
}
