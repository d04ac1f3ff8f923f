import { idFault } from '@whocould/domain';
import { ValidateBy, type ValidationOptions } from 'class-validator';
import { TIMESTAMP } from './rules';

/** Accepts what can be an id in the ledger: a text of limited length without control characters. */
export function IsId(options?: ValidationOptions): PropertyDecorator {
  return ValidateBy(
    {
      name: 'isId',
      validator: {
        validate: (value) => idFault(value) === undefined,
        defaultMessage: (args) => idFault(args?.value) ?? '',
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
      validator: { validate: (value) => TIMESTAMP.fault(value) === undefined },
    },
    options,
  );
}
