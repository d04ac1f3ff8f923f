import { Inject } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { destination, type Logger, pino, stdTimeFunctions } from 'pino';

/** Logs JSON lines to standard error, apart from standard output, where a new admin key is printed. */
export function createLogger({ logLevel }: Settings): Logger {
  const formatters = { level: (level: string) => ({ level }) };
  const options = { level: logLevel, timestamp: stdTimeFunctions.isoTime, formatters };
  return pino(options, destination({ fd: 2, sync: true }));
}

export const LOGGER = Symbol('Logger');

export const InjectLogger = (): ParameterDecorator => Inject(LOGGER);
