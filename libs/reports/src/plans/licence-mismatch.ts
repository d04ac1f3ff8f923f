import {
  combine,
  decideAlike,
  endOf,
  formatEnd,
  formatTime,
  NO_LICENCE,
  overlap,
  type Period,
  type Person,
  Profile,
  profilesOf,
  sample,
  type Span,
  type Standing,
  standingsOf,
  turningPoints,
} from '@whocould/domain';
import type { Cohort } from '@whocould/queries';
import { type Brief, columns, type Report, type Row } from '../report';

const [ANALYZER, PROFESSIONAL] = ['analyzer', 'professional'];
/** Qlik advises that an Analyzer hold no others, and own no space. */
const ANALYZER_ROLES = ['contributor', 'consumer', 'basicconsumer', 'dataconsumer'];

export function licenceMismatch(brief: Brief): Report {
  return {
    columns: columns('mismatch user userName userEmail space spaceName role route from to certain'),
    notes: [
      `analyzer-in-management: an Analyzer owns a space, or has a role other than ${ANALYZER_ROLES.join(', ')}.`,
      'idle-professional: as an Analyzer, they could have done the same in every space and share. Personal spaces and tenant-wide features are not on record.',
      'A row is not certain where a licence, a role or the type of a space is not known.',
    ],
    rowsOf: (cohort) =>
      cohort.people.flatMap((person) => [
        ...analyzerRows(cohort, person, brief),
        ...professionalRows(cohort, person, brief),
      ]),
    isUnknown: ({ certain }) => certain === false,
  };
}

/** While the person is active and `isIt` holds, whether that is certain. */
function whileLicensed(
  person: Person,
  period: Period,
  isIt: (profile: Profile) => boolean | undefined,
): Span<boolean>[] {
  return sample(turningPoints(person.registers, period), period, (time) => {
    const profile = person.profileAt(endOf(time));
    return profile?.policy.tableFor(ANALYZER) === ANALYZER ? isIt(profile) : undefined;
  });
}

function analyzerRows(cohort: Cohort, person: Person, { period, spaces }: Brief): Row[] {
  const spans = whileLicensed(person, period, ({ policy, credentials: { licence } }) =>
    licence !== NO_LICENCE && policy.tableFor(licence) === undefined
      ? false
      : policy.tableFor(licence) === ANALYZER || undefined,
  );
  if (spans.length === 0) return [];
  return cohort.holdingsOf(person, spaces).flatMap(({ pair, role, kind, ...held }) =>
    spans.flatMap((span) => {
      const within = overlap(span, held);
      if (!within || !pair || kind === 'share' || ANALYZER_ROLES.includes(role)) return [];
      const place = cohort.names.space(pair.space.key, within.to - 1);
      return [
        {
          ...rowOf(cohort, person, 'analyzer-in-management', { ...within, value: span.value }),
          ...place,
          role,
          route: kind,
        },
      ];
    }),
  );
}

function professionalRows(cohort: Cohort, person: Person, { period, spaces }: Brief): Row[] {
  let idle = whileLicensed(
    person,
    period,
    ({ credentials }) => credentials.licence === PROFESSIONAL || undefined,
  );
  if (
    idle.length === 0 ||
    (spaces &&
      !cohort.holdingsOf(person, spaces).some((held) => held.pair && overlap(held, period)))
  )
    return [];
  const profiles = profilesOf(person, period);
  for (const { pair } of cohort.placesOf(person)) {
    idle = combine(idle, standingsOf(pair, period, profiles), (isCertain, standing) => {
      if (isCertain === undefined || !standing) return isCertain;
      const { spaceType, roles } = standing.circumstances;
      const known = standing.policy.spaceType(spaceType)?.roles;
      return decideAlike(standing, asAnalyzer(standing))
        ? isCertain && known !== undefined && roles.every((role) => known.has(role))
        : undefined;
    });
  }
  return idle.map((span) => rowOf(cohort, person, 'idle-professional', span));
}

function asAnalyzer({
  policy,
  circumstances: { spaceType, roles, ...credentials },
}: Standing): Standing {
  return Profile.of(policy, { ...credentials, licence: ANALYZER }).standingIn(spaceType, roles);
}

function rowOf(
  { names }: Cohort,
  person: Person,
  mismatch: string,
  { from, to, value: certain }: Span<boolean>,
): Row {
  return {
    mismatch,
    ...names.user(person.key, to - 1),
    from: formatTime(from),
    to: formatEnd(to),
    certain,
  };
}
