import type { Policy } from '@whocould/domain';
import type { WhyResponse } from './why.response';
import { buildWhySummary } from './why-summary';

/** The same sentences for someone who knows the roles by their labels, and no event or action by its name. */
export function buildPlainSummary(why: Omit<WhyResponse, 'summary'>, policy: Policy): string[] {
  const label = (role: string): string => `"${policy.roleLabel(role) ?? role}"`;
  const [headline = '', ...rest] = buildWhySummary({
    ...why,
    routes: why.routes.map((route) => ({
      ...route,
      role: label(route.role),
      roleLabel: null,
      includes: route.includes.map(label),
    })),
    policy: {
      ...why.policy,
      implied: why.policy.implied.map(label),
      rules: why.policy.rules.map((rule) => ({
        ...rule,
        allow: rule.allow.map((term) => term.split('+').map(label).join('+')),
        unknown: rule.unknown.map(label),
      })),
    },
    endedBy: why.endedBy && { ...why.endedBy, type: 'a change' },
    foundLater: why.foundLater.map((event) => ({ ...event, type: 'change' })),
  });
  return [headline.replace(` (${why.action})`, ''), ...rest];
}
