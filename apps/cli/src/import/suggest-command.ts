import { toFlagName } from '@whocould/config';
import { formatRemedy, LedgerError, quoteForShell } from '@whocould/domain';
import { isRepeatable, type ParameterName, PARAMETERS } from '@whocould/queries';
import type { Flags } from '../commands/options';
import { RefusalWithCommand } from '../error-handling';
import type { ImportParameters } from '../ledgers/ledger';

/** The flags that choose a ledger. Those that may hold a secret are shown without their values. */
const OPEN_FLAGS = ['tenant', 'data', 'url'];
const SECRET_FLAGS = ['databaseUrl', 'eventstoreUrl', 'key', 'adminKey'];

/** Adds to a refusal the command that was given, with the flags that would settle it. */
export function withSuggestedCommand(
  error: unknown,
  files: readonly string[],
  parameters: ImportParameters,
  flags: Flags,
): unknown {
  if (!(error instanceof LedgerError) || !error.details.remedies?.length) return error;
  const { remedies } = error.details;
  const kept = Object.entries<string | readonly string[] | undefined>(parameters).flatMap(
    ([parameter, given = []]) => {
      const name = parameter as ParameterName;
      if (!isRepeatable(name) && remedies.some((remedy) => remedy.parameter === name)) return [];
      return [given]
        .flat()
        .map((value) =>
          PARAMETERS[name].value === 'switch'
            ? toFlagName(name)
            : formatRemedy({ parameter, value }),
        );
    },
  );
  const ledger = [...OPEN_FLAGS, ...SECRET_FLAGS].flatMap((parameter) => {
    const value = flags[parameter];
    return value === undefined
      ? []
      : formatRemedy({ parameter, value: OPEN_FLAGS.includes(parameter) ? value : '...' });
  });
  const words = [...files.map(quoteForShell), ...ledger, ...kept, ...remedies.map(formatRemedy)];
  return new RefusalWithCommand(error, `whocould import ${words.join(' ')}`);
}
