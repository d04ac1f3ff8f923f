import { QUESTIONS } from '../questions';
import type { ParameterName } from './parameters';
import type { QuestionSpec } from './question-spec';

function reportSpec<Required extends ParameterName = never>(
  summary: string,
  optional: ParameterName[] = [],
  required: Required[] = [],
): QuestionSpec<Required> {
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

/** The parameters that say how to read a roster. */
export const ROSTER_SPEC: QuestionSpec<never> = {
  summary: 'Leavers',
  required: [],
  optional: ['tz', 'dateOrder', 'encoding', 'sheet', 'map'],
};

/** A report's summary is also the title that is printed in it. */
export const REPORT_SPECS = {
  'access-review': reportSpec('Access review'),
  'joiners-movers-leavers': reportSpec('Joiners, movers and leavers'),
  'privileged-access': reportSpec('Privileged access', ['roles']),
  'separation-of-duties': reportSpec('Separation of duties', ['first', 'second', 'anywhere']),
  'licence-mismatch': reportSpec('Licence mismatch'),
  'unused-access': reportSpec('Unused access', ['days']),
  'late-corrections': reportSpec('Late corrections', [], ['earlier']),
  leavers: {
    ...ROSTER_SPEC,
    optional: [
      ...ROSTER_SPEC.optional,
      'space',
      'at',
      'atPosition',
      'knownAt',
      'minPosition',
      'format',
    ],
  } satisfies QuestionSpec,
} as const;

export type ReportName = keyof typeof REPORT_SPECS;

export const RUNS_SPEC: QuestionSpec = {
  summary: 'List who ran each report or made each evidence pack, oldest first',
  required: [],
  optional: ['limit', 'after'],
};

export const PACKABLE_QUESTIONS = ['check', 'why', 'what', 'who', 'where', 'when'] as const;
export type PackableQuestion = (typeof PACKABLE_QUESTIONS)[number];

export function packSpec(name: PackableQuestion): QuestionSpec {
  const { summary, optional, ...rest } = QUESTIONS[name];
  return {
    ...rest,
    summary: `Make an evidence pack for this question: ${summary}`,
    optional: optional.filter((each) => each !== 'limit' && each !== 'after'),
  };
}
