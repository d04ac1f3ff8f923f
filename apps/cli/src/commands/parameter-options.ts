import { toFlagName } from '@whocould/config';
import { isRepeatable, type ParameterName, PARAMETERS, type QuestionSpec } from '@whocould/queries';
import { type Command, Option } from 'commander';
import type { QuestionParameters } from '../ledgers/ledger';
import { collectRepeated, type Flags, valueOption } from './options';

const HELP_OVERRIDES: Partial<Record<ParameterName, string>> = {
  user: "The user's id, email or name",
  space: "The space's id or name",
  limit: 'How many items to fetch at a time. All items are printed regardless',
};

/** Adds a flag for each parameter of the spec, and uses its summary as the command's description. */
export function addParameterOptions(
  command: Command,
  { summary, required, optional }: QuestionSpec,
  except: ParameterName[] = [],
): Command {
  for (const parameter of [...required, ...optional].filter((each) => !except.includes(each))) {
    const { value, description } = PARAMETERS[parameter];
    const help = HELP_OVERRIDES[parameter] ?? description;
    const option =
      value === 'switch'
        ? new Option(toFlagName(parameter), help)
        : value === 'rule'
          ? new Option(`${toFlagName(parameter)} <rule>`, `${help}. May be repeated`).argParser(
              collectRepeated,
            )
          : valueOption(parameter, value, help);
    command.addOption(option.makeOptionMandatory(required.includes(parameter)));
  }
  return command.description(summary);
}

export function parametersFromFlags(
  { required, optional }: QuestionSpec,
  flags: Flags,
): QuestionParameters {
  return Object.fromEntries(
    [...required, ...optional].map((parameter) => [
      parameter,
      isRepeatable(parameter) ? flags[parameter] : flags[parameter]?.toString(),
    ]),
  );
}
