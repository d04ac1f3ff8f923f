import { flagOf } from '@whocould/config';
import { type ParameterName, PARAMETERS, type QuestionSpec } from '@whocould/queries';
import { type Command, Option } from 'commander';
import type { Parameters } from '../ledgers/ledger';
import { type Flags, valueOption } from './options';

const HELP: Partial<Record<ParameterName, string>> = {
  user: 'The user: an id, an email or a name',
  space: 'The space: an id or a name',
  limit: 'Items fetched at a time. All pages are printed',
};

/** Each parameter of a question is a flag. */
export function withParameters(
  command: Command,
  { summary, required, optional }: QuestionSpec,
  except: ParameterName[] = [],
): Command {
  for (const parameter of [...required, ...optional].filter((each) => !except.includes(each))) {
    const { value, description } = PARAMETERS[parameter];
    const help = HELP[parameter] ?? description;
    const option =
      value === 'switch'
        ? new Option(flagOf(parameter), help)
        : valueOption(parameter, value, help);
    command.addOption(option.makeOptionMandatory(required.includes(parameter)));
  }
  return command.description(summary);
}

export function parametersOf({ required, optional }: QuestionSpec, flags: Flags): Parameters {
  return Object.fromEntries(
    [...required, ...optional].map((parameter) => [parameter, flags[parameter]?.toString()]),
  );
}
