import { type ArgumentMetadata, Injectable, type Type, ValidationPipe } from '@nestjs/common';
import { badParameter, isJson, type LedgerError, present, quoted } from '@whocould/domain';
import type { ValidationError } from 'class-validator';

/** Validates a body against its DTO, and refuses it as the ledger refuses any other bad request. */
@Injectable()
export class DtoPipe extends ValidationPipe {
  constructor() {
    super({
      whitelist: true,
      forbidNonWhitelisted: true,
      stopAtFirstError: true,
      exceptionFactory: refusalOf,
    });
  }

  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    if (!isJson(value)) throw badParameter('body', 'must be an object');
    return super.transform(value, metadata).catch((error: unknown) => {
      throw error instanceof RangeError ? badParameter('body', 'is nested too deeply') : error;
    });
  }
}

/** Runs the same pipe on a value that did not come over HTTP, such as a file of the command line. */
export function validateDto<Dto>(metatype: Type<Dto>, value: unknown): Promise<Dto> {
  return new DtoPipe().transform(value, { type: 'body', metatype }) as Promise<Dto>;
}

/** Names the first fault. One inside a list is reported for its item, as in `rules[2]`. */
function refusalOf([first]: ValidationError[]): LedgerError {
  const error = present(first, 'a validation error');
  const [item] = error.children ?? [];
  const [inner] = item?.children ?? [];
  if (!item || error.constraints) return badParameter(shownName(error), reasonIn(error));
  const reason = inner ? `is not valid: ${shownName(inner)} ${reasonIn(inner)}` : reasonIn(item);
  return badParameter(`${error.property}[${item.property}]`, reason);
}

function shownName({ property, constraints = {} }: ValidationError): string {
  return 'whitelistValidation' in constraints ? quoted(property) : property;
}

function reasonIn({ constraints = {} }: ValidationError): string {
  return 'whitelistValidation' in constraints
    ? 'is not a field here'
    : (Object.values(constraints)[0] ?? 'is not valid');
}
