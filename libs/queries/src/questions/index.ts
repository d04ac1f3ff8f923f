import type { Static } from '@sinclair/typebox';
import { MAX_PAGE_LIMIT } from '../parameters/parameters';
import { ACCESS_QUESTION } from './access/access.question';
import { ACTIONS_QUESTION } from './actions/actions.question';
import { APPS_QUESTION } from './apps/apps.question';
import { CHANGES_QUESTION } from './changes/changes.question';
import { CHECK_QUESTION } from './check/check.question';
import { DIFF_QUESTION } from './diff/diff.question';
import { EVENTS_QUESTION } from './events/events.question';
import { FINDINGS_QUESTION } from './findings/findings.question';
import { GROUP_QUESTION } from './group/group.question';
import { HOLDINGS_QUESTION } from './holdings/holdings.question';
import { IMPORTS_QUESTION } from './imports/imports.question';
import { MEMBERS_QUESTION } from './members/members.question';
import { POLICY_COMPARE_QUESTION } from './policy-compare/policy-compare.question';
import { POLICY_TABLE_QUESTION } from './policy-table/policy-table.question';
import { POLICY_QUESTION } from './policy/policy.question';
import { RECENT_QUESTION } from './recent/recent.question';
import { RESOLVE_QUESTION } from './resolve/resolve.question';
import { SEARCH_QUESTION } from './search/search.question';
import { SUMMARY_QUESTION } from './summary/summary.question';
import { TRENDS_QUESTION } from './trends/trends.question';
import { WHAT_QUESTION } from './what/what.question';
import { WHEN_QUESTION } from './when/when.question';
import { WHERE_QUESTION } from './where/where.question';
import { WHO_QUESTION } from './who/who.question';
import { WHY_QUESTION } from './why/why.question';
import { USAGE_QUESTION } from './usage/usage.question';

/** Every question, by the name that its route and its command use. */
export const QUESTIONS = {
  check: CHECK_QUESTION,
  why: WHY_QUESTION,
  what: WHAT_QUESTION,
  who: WHO_QUESTION,
  where: WHERE_QUESTION,
  when: WHEN_QUESTION,
  diff: DIFF_QUESTION,
  changes: CHANGES_QUESTION,
  access: ACCESS_QUESTION,
  events: EVENTS_QUESTION,
  usage: USAGE_QUESTION,
  imports: IMPORTS_QUESTION,
  findings: FINDINGS_QUESTION,
  summary: SUMMARY_QUESTION,
  trends: TRENDS_QUESTION,
  search: SEARCH_QUESTION,
  members: MEMBERS_QUESTION,
  holdings: HOLDINGS_QUESTION,
  group: GROUP_QUESTION,
  apps: APPS_QUESTION,
  recent: RECENT_QUESTION,
  resolve: RESOLVE_QUESTION,
  actions: ACTIONS_QUESTION,
  policy: POLICY_QUESTION,
  'policy/table': POLICY_TABLE_QUESTION,
  'policy/compare': POLICY_COMPARE_QUESTION,
};

export type QuestionName = keyof typeof QUESTIONS;
export type Answer<Name extends QuestionName> = Static<(typeof QUESTIONS)[Name]['response']>;

/** Undefined for a question without pages. */
export function maxLimitOf(name: QuestionName): string | undefined {
  return QUESTIONS[name].optional.includes('limit') ? String(MAX_PAGE_LIMIT) : undefined;
}
