import fc from 'fast-check';
import { day, WIKI } from './events';

const { constantFrom: oneOf, record, subarray } = fc;
const some = (items) => subarray(items, { minLength: 1, maxLength: 2 });

const user = oneOf('ann', 'auth0|5f/7', '__proto__', 'zoë');
const space = oneOf('s1', "o'b;--", '数据');
const GROUPS = ['g1', 'g2', 'g3'];
const group = oneOf(...GROUPS, ...GROUPS, 'everyone');
const subject = oneOf('IDP\\One', 'idp\\one', 'idp\\two', 'idp\\three');
const resource = oneOf('r1', 'r1', 'r2');
const roles = some([
  'consumer',
  'contributor',
  'facilitator',
  'dataconsumer',
  'operator',
  'editor',
  'reviewer',
]);
const licence = oneOf(
  'analyzer',
  'analyzer',
  'professional',
  'professional',
  'paid',
  'guest',
  'none',
);
const spaceType = oneOf('managed', 'managed', 'managed', 'shared', 'wiki');
const TENANT_ROLES = ['TenantAdmin', 'SiteAdmin', 'Steward', 'Custom'];
const tenantRole = oneOf(...TENANT_ROLES);

/** Roles that carry others: by two steps, in a cycle, and by way of a role that the type lacks. */
export const LADDER = {
  name: 'ladder-1',
  spaceTypes: [
    { name: 'wiki', roles: ['consumer', 'contributor', 'editor', 'reviewer', 'facilitator'] },
    { name: 'managed', roles: ['consumer', 'facilitator', 'operator', 'dataconsumer'] },
  ],
  adminRoles: ['Steward'],
  roleIncludes: [
    { role: 'owner', includes: ['facilitator'] },
    { role: 'facilitator', includes: ['editor'] },
    { role: 'editor', includes: ['contributor'] },
    { role: 'contributor', includes: ['consumer'] },
    { role: 'operator', includes: ['dataconsumer'] },
    { role: 'dataconsumer', includes: ['operator', 'reviewer'] },
  ],
  actions: [
    { name: 'page.read', shareable: true },
    { name: 'page.edit', shareable: true },
    { name: 'page.lock' },
  ],
  rules: [
    { spaceType: 'wiki', action: 'page.read', allow: ['consumer'] },
    { spaceType: 'wiki', action: 'page.edit', allow: ['editor'], unknown: ['contributor'] },
    { spaceType: 'wiki', action: 'page.lock', allow: ['contributor+reviewer'] },
    { spaceType: 'managed', action: 'page.read', allow: ['consumer'], unknown: ['operator'] },
    { spaceType: 'managed', action: 'page.lock', allow: ['facilitator', 'dataconsumer'] },
    { spaceType: 'managed', table: 'admin', action: 'page.lock', allow: ['Steward'] },
  ],
};

const withHolder = (fields, keys) =>
  fc.oneof(
    ...[{ user }, { group }].map((holder) =>
      record({ ...fields, ...holder }, keys && { requiredKeys: [...keys, ...Object.keys(holder)] }),
    ),
  );
const licensee = (fields) => fc.oneof(record({ user, ...fields }), record({ subject, ...fields }));
const partly = (fields, ...requiredKeys) => record(fields, { requiredKeys });

const member = fc.oneof(
  record({ group, user }),
  record({ group, user }),
  record({ group, subgroup: group }),
);
const ownPolicy = oneOf({ policy: WIKI }, { policy: LADDER });

const LICENCE_KINDS = [
  [8, 'licence.assigned', licensee({ licence })],
  [3, 'licence.revoked', fc.oneof(licensee({}), licensee({ licence }))],
  [3, 'subject.reassigned', record({ oldSubject: subject, newSubject: subject })],
];

const KINDS = [
  ...LICENCE_KINDS,
  [5, 'share.granted', withHolder({ space, resource, roles })],
  [1, 'share.revoked', withHolder({ space, resource, roles }, ['space', 'resource'])],
  [1, 'share.set', withHolder({ space, resource, roles: fc.oneof(roles, fc.constant([])) })],
  [1, 'app.created', partly({ app: resource, space }, 'app')],
  [1, 'app.updated', partly({ app: resource, space: fc.option(space), owner: user }, 'app')],
  [1, 'app.deleted', record({ app: resource })],
  [1, 'access.used', record({ user, space, action: fc.constant('app.open') })],
  [12, 'role.granted', withHolder({ space, roles })],
  [4, 'role.revoked', withHolder({ space, roles }, ['space'])],
  [3, 'role.set', withHolder({ space, roles: fc.oneof(roles, fc.constant([])) })],
  [6, 'space.created', partly({ space, type: spaceType, owner: user }, 'space', 'type')],
  [4, 'space.updated', record({ space, owner: fc.option(user) })],
  [1, 'space.updated', partly({ space, type: spaceType, name: fc.constant('Named') }, 'space')],
  [1, 'space.deleted', record({ space })],
  [4, 'user.created', partly({ user, subject }, 'user')],
  [2, 'user.updated', record({ user, status: oneOf('active', 'disabled') })],
  [
    2,
    'user.updated',
    partly({ user, subject, groups: subarray(GROUPS), tenantRoles: some(TENANT_ROLES) }, 'user'),
  ],
  [1, 'user.deleted', record({ user })],
  [10, 'group.member-added', member],
  [3, 'group.member-removed', member],
  [1, 'group.deleted', record({ group })],
  [2, 'tenant-role.granted', withHolder({ role: tenantRole })],
  [2, 'tenant-role.revoked', withHolder({ role: tenantRole })],
  [
    1,
    'tenant-role.defined',
    record({ role: tenantRole, permissions: subarray(['lineage:read', 'publishing']) }),
  ],
  [1, 'tenant.configured', record({ defaultLicence: fc.option(licence) })],
  [1, 'policy.adopted', oneOf({ edition: 'qlik-cloud-1' }, { edition: 'qlik-cloud-2' })],
  [1, 'policy.adopted', ownPolicy],
  [
    7,
    'event.retracted',
    record({
      aim: oneOf('any', 'any', 'any', 'any', 'policy', 'retraction', 'same', 'unsent'),
      pick: fc.nat(999),
    }),
  ],
];

const LAST_DAY = 16;
/** A day in the year after next, which only a scheduled event or an end can have. */
const AHEAD = (Date.UTC(new Date().getUTCFullYear() + 2, 0, 1) - Date.parse(day(0))) / 86_400_000;
/** Later than every time and every end in a history. */
export const HORIZON = day(AHEAD + 10);

const eventOf = (kinds) =>
  fc.noBias(
    fc.oneof(
      ...kinds.map(([weight, type, data]) => ({
        weight,
        arbitrary: record({
          type: fc.constant(type),
          on: fc.integer({ min: 1, max: LAST_DAY + 1 }),
          lasts: oneOf(0, 0, 0, 0, 0, 0, 1, 1, 2, 3, 5, Infinity),
          data,
        }),
      })),
    ),
  );

const canEnd = (type, data) =>
  /granted|added/.test(type) || (type === 'space.updated' && data.owner);

/** The id of the event that a retraction names. It may come earlier or later in the log. */
function aimedAt(drafts, { aim, pick }) {
  if (aim === 'unsent') return 'never-sent';
  if (aim === 'same') return 'e0';
  const type = { policy: 'policy.adopted', retraction: 'event.retracted' }[aim];
  const fitting = [...drafts.keys()].filter((n) => drafts[n].type === type);
  return `e${fitting[pick % fitting.length] ?? pick % drafts.length}`;
}

const finished = (drafts) =>
  drafts.map(({ type, on, lasts, data }, n) => {
    const isScheduled = on > LAST_DAY;
    const start = isScheduled ? AHEAD + (n % 2) : on;
    const until = day(lasts === Infinity ? AHEAD + 2 : start + lasts);
    return {
      specversion: '1.0',
      id: `e${n}`,
      source: 'tangle',
      type,
      time: day(start),
      ...(isScheduled && { scheduled: true }),
      data:
        type === 'event.retracted'
          ? { source: 'tangle', id: aimedAt(drafts, data), reason: 'A slip' }
          : { ...data, ...(lasts > 0 && canEnd(type, data) && { until }) },
    };
  });

const draftsOf = (kinds, maxLength) =>
  fc.array(eventOf(kinds), { minLength: 1, maxLength, size: 'max' });
const onFirstDay = (type, data) => ({ type, on: 1, lasts: 0, data });

const anyDrafts = draftsOf(KINDS, 110);

/** Where a tenant's own policy covers its whole record, it never had Qlik's. */
const underOwnPolicy = fc
  .tuple(anyDrafts, ownPolicy, fc.nat(999))
  .map(([drafts, data, n]) =>
    drafts.toSpliced(n % drafts.length, 0, onFirstDay('policy.adopted', data)),
  );

/** Everyone has a role and a subject, so that each slip about a licence shows in a decision. */
const aboutLicences = draftsOf(
  [
    ...LICENCE_KINDS,
    [3, 'licence.assigned', record({ subject, licence })],
    [6, 'subject.reassigned', record({ oldSubject: subject, newSubject: subject })],
    [3, 'user.created', record({ user, subject })],
    [1, 'user.deleted', record({ user })],
    [1, 'event.retracted', record({ aim: oneOf('any'), pick: fc.nat(999) })],
  ],
  40,
).map((drafts) => [
  onFirstDay('space.created', { space: 's1', type: 'managed' }),
  onFirstDay('role.granted', { space: 's1', group: 'everyone', roles: ['facilitator'] }),
  onFirstDay('user.created', { user: 'ann', subject: 'idp\\one' }),
  onFirstDay('user.created', { user: 'zoë', subject: 'idp\\two' }),
  onFirstDay('user.created', { user: '__proto__', subject: 'idp\\three' }),
  ...drafts,
]);

export const licenceHistory = fc.noBias(aboutLicences).map(finished);

/** Few entities and few instants, in no order, so that events collide in every way. */
export const tangledHistory = fc
  .noBias(
    fc.oneof(
      { weight: 4, arbitrary: anyDrafts },
      { weight: 1, arbitrary: underOwnPolicy },
      { weight: 1, arbitrary: aboutLicences },
    ),
  )
  .map(finished);

/** Picks what `expectAnswersToAgree` asks about. */
export const dice = fc.array(fc.noBias(fc.nat(9999)), { minLength: 7, maxLength: 7 });

/**
 * `SEED=7 RUNS=250 npm test -- contract/sqlite` explores further. A failure prints its seed.
 * Shrinking one can take minutes, so `SHRINK=no` reports it as it was found.
 */
export function seeded(runs) {
  return {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? runs),
    endOnFailure: process.env.SHRINK === 'no',
  };
}
