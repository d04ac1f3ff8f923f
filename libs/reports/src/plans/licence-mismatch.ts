import {
  combineSpans,
  haveSameDecisions,
  lastMomentAt,
  formatEnd,
  formatTime,
  NO_LICENCE,
  intersectPeriods,
  type Period,
  type Person,
  Profile,
  computeProfileSpans,
  buildSpans,
  type Span,
  type Standing,
  computeStandingSpans,
  collectChangeTimes,
} from '@whocould/domain';
import type { UserBatch } from '@whocould/queries';
import { type ReportParams, columns, type ReportPlan, type ReportRow } from '../report';

const ANALYZER = 'analyzer';
const PROFESSIONAL = 'professional';
/** Qlik advises that an Analyzer hold only these roles, and own no space. */
const ANALYZER_ROLES = ['contributor', 'consumer', 'basicconsumer', 'dataconsumer'];

export function planLicenceMismatch(params: ReportParams): ReportPlan {
  return {
    columns: columns('mismatch user userName userEmail space spaceName role route from to certain'),
    notes: [
      `analyzer-in-management: an Analyzer owns a space, or has a role other than ${ANALYZER_ROLES.join(', ')}.`,
      'idle-professional: as an Analyzer, they could have done the same in every space and share. Personal spaces and tenant-wide features are not on record.',
      'A row is not certain where a licence, a role or the type of a space is not known.',
    ],
    buildRows: (cohort) =>
      cohort.people.flatMap((person) => [
        ...analyzerRows(cohort, person, params),
        ...professionalRows(cohort, person, params),
      ]),
    isUnknown: ({ certain }) => certain === false,
  };
}

/** The spans in which the person is active and `matches` returns a value: whether the match is certain. */
function licenceSpans(
  person: Person,
  period: Period,
  matches: (profile: Profile) => boolean | undefined,
): Span<boolean>[] {
  return buildSpans(collectChangeTimes(person.registers, period), period, (time) => {
    const profile = person.profileAt(lastMomentAt(time));
    return profile?.policy.tableFor(ANALYZER) === ANALYZER ? matches(profile) : undefined;
  });
}

function analyzerRows(
  cohort: UserBatch,
  person: Person,
  { period, spaces }: ReportParams,
): ReportRow[] {
  const spans = licenceSpans(person, period, ({ policy, entitlements: { licence } }) =>
    licence !== NO_LICENCE && policy.tableFor(licence) === undefined
      ? false
      : policy.tableFor(licence) === ANALYZER || undefined,
  );
  if (spans.length === 0) return [];
  return cohort.holdingsOf(person, spaces, period).flatMap(({ pair, role, kind, ...held }) =>
    spans.flatMap((span) => {
      const within = intersectPeriods(span, held);
      if (!within || !pair || kind === 'share' || ANALYZER_ROLES.includes(role)) return [];
      const place = cohort.names.space(pair.space.key, within.to - 1);
      return [
        {
          ...toMismatchRow(cohort, person, 'analyzer-in-management', {
            ...within,
            value: span.value,
          }),
          ...place,
          role,
          route: kind,
        },
      ];
    }),
  );
}

function professionalRows(
  cohort: UserBatch,
  person: Person,
  { period, spaces }: ReportParams,
): ReportRow[] {
  let idle = licenceSpans(
    person,
    period,
    ({ entitlements }) => entitlements.licence === PROFESSIONAL || undefined,
  );
  if (
    idle.length === 0 ||
    (spaces && !cohort.holdingsOf(person, spaces, period).some(({ pair }) => pair))
  )
    return [];
  const profiles = computeProfileSpans(person, period);
  for (const { pair } of cohort.targetsOf(person)) {
    idle = combineSpans(
      idle,
      computeStandingSpans(pair, period, profiles),
      (isCertain, standing) => {
        if (isCertain === undefined || !standing) return isCertain;
        const { spaceType, roles } = standing.circumstances;
        const known = standing.policy.spaceType(spaceType)?.roles;
        return haveSameDecisions(standing, asAnalyzer(standing))
          ? isCertain && known !== undefined && roles.every((role) => known.has(role))
          : undefined;
      },
    );
  }
  return idle.map((span) => toMismatchRow(cohort, person, 'idle-professional', span));
}

function asAnalyzer({
  policy,
  circumstances: { spaceType, roles, ...entitlements },
}: Standing): Standing {
  return Profile.of(policy, { ...entitlements, licence: ANALYZER }).standingIn(spaceType, roles);
}

function toMismatchRow(
  { names }: UserBatch,
  person: Person,
  mismatch: string,
  { from, to, value: certain }: Span<boolean>,
): ReportRow {
  return {
    mismatch,
    ...names.user(person.key, to - 1),
    from: formatTime(from),
    to: formatEnd(to),
    certain,
  };
}
