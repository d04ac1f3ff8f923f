import { type ArgumentMetadata, Injectable, type Type, ValidationPipe } from '@nestjs/common';
import {
  invalidParameterError,
  isJsonObject,
  type LedgerError,
  ensureDefined,
  quote,
} from '@whocould/domain';
import type { ValidationError } from 'class-validator';

/** Validates a body against its DTO, and refuses it as the ledger refuses any other bad request. */
@Injectable()
export class DtoPipe extends ValidationPipe {
  constructor() {
    super({
      whitelist: true,
      forbidNonWhitelisted: true,
      stopAtFirstError: true,
      exceptionFactory: toRequestError,
    });
  }

  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    if (!isJsonObject(value)) throw invalidParameterError('body', 'must be an object');
    return super.transform(value, metadata).catch((error: unknown) => {
      throw error instanceof RangeError
        ? invalidParameterError('body', 'is nested too deeply')
        : error;
    });
  }
}

/** Runs the same pipe on a value that did not come over HTTP, such as a file of the command line. */
export function validateDto<Dto>(metatype: Type<Dto>, value: unknown): Promise<Dto> {
  return new DtoPipe().transform(value, { type: 'body', metatype }) as Promise<Dto>;
}

/** Reports the first error. An error inside a list is reported for its item, as in `rules[2]`. */
function toRequestError([first]: ValidationError[]): LedgerError {
  const error = ensureDefined(first, 'a validation error');
  const [item] = error.children ?? [];
  const [inner] = item?.children ?? [];
  if (!item || error.constraints)
    return invalidParameterError(formatFieldName(error), formatReason(error));
  const reason = inner
    ? `is not valid: ${formatFieldName(inner)} ${formatReason(inner)}`
    : formatReason(item);
  return invalidParameterError(`${error.property}[${item.property}]`, reason);
}

function formatFieldName({ property, constraints = {} }: ValidationError): string {
  return 'whitelistValidation' in constraints ? quote(property) : property;
}

function formatReason({ constraints = {} }: ValidationError): string {
  return 'whitelistValidation' in constraints
    ? 'is not a field here'
    : (Object.values(constraints)[0] ?? 'is not valid');
}
