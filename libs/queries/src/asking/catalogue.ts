import type { ParameterName } from './parameters';

export const MAX_CHECKS = 10_000;

export interface QuestionSpec {
  readonly summary: string;
  readonly required: readonly ParameterName[];
  readonly optional: readonly ParameterName[];
  /** Whether `from` and `to` come as a pair, and what they then mean. */
  readonly period?: 'instead-of-at' | 'two-instants';
}

const KNOWLEDGE = ['tz', 'atPosition', 'knownAt', 'minPosition'] as const;
const INSTANT = ['at', ...KNOWLEDGE] as const;
const PAGED = [...KNOWLEDGE, 'limit', 'after'] as const;
const PERIOD = ['from', 'to', 'on', ...PAGED] as const;

const SPECS = {
  check: {
    summary: 'Could this user do this in this space?',
    required: ['user', 'space', 'action'],
    optional: ['resource', ...INSTANT],
  },
  why: {
    summary: 'Why could they, or why not?',
    required: ['user', 'space', 'action'],
    optional: ['resource', ...INSTANT],
  },
  what: {
    summary: 'What could this user do in this space?',
    required: ['user', 'space'],
    optional: INSTANT,
  },
  who: {
    summary: 'Who could do this in this space?',
    required: ['space', 'action'],
    optional: ['resource', 'at', ...PERIOD],
    period: 'instead-of-at',
  },
  where: {
    summary: 'Where could this user do this?',
    required: ['user', 'action'],
    optional: ['at', ...PERIOD],
    period: 'instead-of-at',
  },
  when: {
    summary: 'When could this user do this in this space?',
    required: ['user', 'space', 'action'],
    optional: ['resource', ...PERIOD],
  },
  diff: {
    summary: 'Who gained and lost what between two instants?',
    required: [],
    optional: ['user', 'space', 'action', ...PERIOD],
    period: 'two-instants',
  },
  changes: {
    summary: 'The feed of changes to effective permissions',
    required: [],
    optional: ['user', 'space', 'action', ...PAGED],
  },
  access: {
    summary: 'All access in force at an instant or later, and the cursor from which to follow it',
    required: [],
    optional: ['user', 'space', 'action', 'at', 'tz', 'minPosition', 'limit', 'after'],
  },
  events: {
    summary: 'The log, as it was received',
    required: [],
    optional: ['user', 'space', 'type', 'actor', ...PERIOD],
  },
  imports: {
    summary: 'The files and lists that were imported, each with the id that takes it back',
    required: [],
    optional: ['limit', 'after'],
  },
  findings: {
    summary: 'What weakens the answers',
    required: [],
    optional: ['finding', 'at', ...PAGED],
  },
  summary: {
    summary: 'People with access, licences, spaces, findings and health',
    required: [],
    optional: INSTANT,
  },
  trends: {
    summary: 'People with access, licences and spaces through time',
    required: [],
    optional: ['points', 'at', ...PERIOD],
  },
  search: {
    summary: 'Users, groups and spaces by part of a name, email or id',
    required: [],
    optional: ['text', 'kind', 'at', ...PAGED],
  },
  members: {
    summary: "A space's members, with their roles and routes through time",
    required: ['space'],
    optional: ['actions', 'at', ...PERIOD],
  },
  holdings: {
    summary: "A user's roles, groups and licences through time",
    required: ['user'],
    optional: ['at', ...PERIOD],
  },
  recent: {
    summary: 'The latest changes that start by an instant',
    required: [],
    optional: ['user', 'space', 'at', ...PAGED],
  },
  resolve: {
    summary: 'The one user, space or group that a name or email stands for',
    required: ['kind', 'text'],
    optional: KNOWLEDGE,
  },
  actions: {
    summary: "A policy's actions, with their labels",
    required: [],
    optional: ['policy', 'at', ...PAGED],
  },
  policy: {
    summary: "A policy's definition, and when each policy was adopted",
    required: [],
    optional: ['policy', ...INSTANT],
  },
  'policy/table': {
    summary: 'What each role permits in one space type under one licence',
    required: ['spaceType'],
    optional: ['table', 'policy', ...INSTANT],
  },
  'policy/compare': {
    summary: 'The cells in which two policies differ',
    required: ['other'],
    optional: ['policy', ...INSTANT],
  },
} as const satisfies Record<string, QuestionSpec>;

export type QuestionName = keyof typeof SPECS;
export const QUESTIONS: Readonly<Record<QuestionName, QuestionSpec>> = SPECS;

type RequiredBy<Name extends QuestionName> = (typeof SPECS)[Name]['required'][number];

/** A question's parameters as text, with the required ones known to be there. */
export type Given<Name extends QuestionName> = Partial<Record<ParameterName, string>> &
  Record<RequiredBy<Name>, string>;
