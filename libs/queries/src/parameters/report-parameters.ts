import { QUESTIONS } from '../questions';
import type { ParameterName } from './parameters';
import type { QuestionSpec } from './question-spec';

function spec(
  summary: string,
  optional: ParameterName[] = [],
  required: ParameterName[] = [],
): QuestionSpec {
  const common = [
    'space',
    'at',
    'from',
    'to',
    'on',
    'tz',
    'atPosition',
    'knownAt',
    'minPosition',
    'format',
  ] as const;
  return { summary, required, optional: [...optional, ...common], period: 'instead-of-at' };
}

export const REPORTS = {
  'access-review': spec('Access review'),
  'joiners-movers-leavers': spec('Joiners, movers and leavers'),
  'privileged-access': spec('Privileged access', ['roles']),
  'separation-of-duties': spec('Separation of duties', ['first', 'second', 'anywhere']),
  'licence-mismatch': spec('Licence mismatch'),
  'late-corrections': spec('Late corrections', [], ['earlier']),
} as const;

export type ReportName = keyof typeof REPORTS;

export const RUNS: QuestionSpec = {
  summary: 'Who ran which report or made which pack, oldest first',
  required: [],
  optional: ['limit', 'after'],
};

export const PACKABLE = ['check', 'why', 'what', 'who', 'where', 'when'] as const;
export type Packable = (typeof PACKABLE)[number];

export function packSpec(name: Packable): QuestionSpec {
  const { summary, optional, ...rest } = QUESTIONS[name];
  return {
    ...rest,
    summary: `An evidence pack: ${summary}`,
    optional: optional.filter((each) => each !== 'limit' && each !== 'after'),
  };
}
