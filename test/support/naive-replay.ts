// The meaning of the events by the plainest method: apply them one by one to mutable state.
// It shares nothing with the ledger but the policy data.
import { loadBuiltInEdition } from '@whocould/policy';

const RANK = ['deny', 'unknown', 'allow'];
export const highest = (decisions) => RANK[Math.max(0, ...decisions.map((d) => RANK.indexOf(d)))];
const lowest = (decisions) => RANK[Math.min(...decisions.map((d) => RANK.indexOf(d)))];

const holderOf = ({ user, group }) => (user === undefined ? `group ${group}` : `user ${user}`);

const memberOf = ({ user, subgroup }) => holderOf({ user, group: subgroup });
const policyOf = ({ policy, edition = 'qlik-cloud-1' }) =>
  policy ?? loadBuiltInEdition(edition).definition;
const endOf = (until) => (until ? Date.parse(until) : Infinity);

class World {
  users = new Map();
  spaces = new Map();
  /** A share is a grant with a resource. */
  grants = [];
  ownerships = [];
  memberships = [];
  tenantRoles = [];
  licenceEvents = [];
  definitions = new Map();
  apps = new Map();
  defaultLicence = null;
  policy = policyOf({});

  drop(list, isGone) {
    this[list] = this[list].filter((each) => !isGone(each));
  }

  apply({ type, data }) {
    if (type === 'access.used') return;
    if (type.startsWith('app.')) return this.onApp(type, data);
    for (const id of [data.user, data.owner]) {
      if (id && !this.users.has(id)) this.users.set(id, { status: 'active' });
    }
    if (data.space && !this.spaces.has(data.space)) this.spaces.set(data.space, {});
    const [family, verb] = type.split('.');
    const method = {
      'tenant-role': 'onTenantRole',
      role: 'onRole',
      share: 'onRole',
      subject: 'onSubject',
      space: 'onSpace',
      user: 'onUser',
      group: 'onGroup',
    }[family];
    if (method) this[method](verb, data);
    else if (family === 'licence') this.licenceEvents.push({ verb, ...data });
    else if (family === 'tenant') this.defaultLicence = data.defaultLicence;
    else if (family === 'policy') this.policy = policyOf(data);
  }

  onApp(type, { app, space }) {
    const state = this.apps.get(app) ?? {};
    if (type !== 'app.updated') state.isGone = type === 'app.deleted';
    if (space !== undefined) state.space = space;
    this.apps.set(app, state);
  }

  /** A resource that is no app on record is wherever it is asked about. */
  isPresent(resource, space) {
    const app = this.apps.get(resource);
    return !app?.isGone && [undefined, space].includes(app?.space);
  }

  expire(now) {
    for (const list of ['grants', 'ownerships', 'memberships', 'tenantRoles'])
      this.drop(list, ({ until }) => endOf(until) <= now);
  }

  onRole(verb, { space, resource, roles, until, ...who }) {
    const holder = holderOf(who);
    const isTaken = (role) =>
      verb === 'set' || (verb === 'revoked' && (!roles || roles.includes(role)));
    this.drop(
      'grants',
      (g) => g.space === space && g.resource === resource && g.holder === holder && isTaken(g.role),
    );
    if (verb !== 'revoked')
      this.grants.push(...roles.map((role) => ({ space, resource, holder, role, until })));
  }

  onSpace(verb, { space: id, type, owner, until }) {
    const space = this.spaces.get(id);
    const holder = owner && `user ${owner}`;
    if (verb !== 'updated') space.deleted = verb === 'deleted';
    if (type) space.type = type;
    if (verb === 'deleted') this.drop('grants', (grant) => grant.space === id);
    if (verb !== 'updated' || owner !== undefined)
      this.drop('ownerships', (each) => each.space === id && each.holder !== holder);
    if (owner) this.ownerships.push({ space: id, holder, role: 'owner', until });
  }

  onSubject(_verb, { oldSubject, newSubject }) {
    const from = oldSubject.toLowerCase();
    const to = newSubject.toLowerCase();
    const moved = [...this.users.keys()].filter((id) => this.users.get(id).subject === from);
    for (const id of moved) this.users.get(id).subject = to;
    this.licenceEvents.push({ verb: 'reassigned', from, to, moved });
  }

  onUser(verb, { user: id, status, subject, groups, tenantRoles }) {
    const user = this.users.get(id);
    const holder = `user ${id}`;
    if (verb === 'created') user.status = 'active';
    if (status && user.status !== 'deleted') user.status = status;
    if (subject) user.subject = subject.toLowerCase();
    if (groups || verb === 'deleted') this.drop('memberships', (each) => each.member === holder);
    if (tenantRoles) this.drop('tenantRoles', (each) => each.holder === holder);
    this.memberships.push(...(groups ?? []).map((group) => ({ group, member: holder })));
    this.tenantRoles.push(...(tenantRoles ?? []).map((role) => ({ holder, role })));
    if (verb !== 'deleted') return;
    user.status = 'deleted';
    this.licenceEvents.push({ verb: 'revoked', user: id });
    this.strip(holder);
  }

  onGroup(verb, { group, until, ...who }) {
    const member = memberOf(who);
    const holder = `group ${group}`;
    if (verb === 'member-added') this.memberships.push({ group, member, until });
    if (verb === 'member-removed')
      this.drop('memberships', (each) => each.group === group && each.member === member);
    if (verb !== 'deleted') return;
    this.drop('memberships', (each) => each.group === group || each.member === holder);
    this.strip(holder);
  }

  onTenantRole(verb, { role, permissions, until, ...who }) {
    const holder = holderOf(who);
    if (verb === 'defined') this.definitions.set(role, permissions);
    else if (verb === 'granted') this.tenantRoles.push({ holder, role, until });
    else this.drop('tenantRoles', (each) => each.holder === holder && each.role === role);
  }

  strip(holder) {
    for (const list of ['grants', 'ownerships', 'tenantRoles'])
      this.drop(list, (each) => each.holder === holder);
  }

  /**
   * A subject's events count for whoever has it now, whenever they came. So this keeps a purse for
   * each subject, as it would be if it were this user's, and opens the one that they have in the end.
   */
  licenceOf(id) {
    const { subject } = this.users.get(id);
    const named = this.licenceEvents.flatMap((each) => [
      each.subject?.toLowerCase(),
      each.from,
      each.to,
    ]);
    const purses = new Map(
      [subject, ...named].map((name) => [name, { seats: [], isKnown: false }]),
    );
    for (const [order, { verb, licence, ...about }] of this.licenceEvents.entries()) {
      if (verb === 'reassigned') {
        const from = purses.get(about.from);
        const to = purses.get(about.to);
        // What was given to the user in person, and what is known of them, goes where they go.
        const theirs = about.moved.includes(id) ? from : to;
        to.seats = [
          ...theirs.seats.filter(({ inPerson }) => inPerson),
          ...[...from.seats, ...to.seats].filter(({ inPerson }) => !inPerson),
        ].sort((a, b) => a.order - b.order);
        to.isKnown = theirs.isKnown;
        continue;
      }
      const inPerson = about.user === id;
      for (const [name, purse] of purses) {
        if (!inPerson && !(name && name === about.subject?.toLowerCase())) continue;
        purse.isKnown = true;
        if (verb === 'revoked')
          purse.seats = purse.seats.filter((seat) => licence && seat.licence !== licence);
        else purse.seats = licence === 'none' ? [] : [{ licence, order, inPerson }];
      }
    }
    const { seats, isKnown } = purses.get(subject);
    return seats.at(-1)?.licence ?? this.defaultLicence ?? (isKnown ? 'none' : null);
  }

  groupsOf(user) {
    const groups = ['everyone'];
    const isIn = (member) =>
      member === `user ${user}` || groups.some((each) => member === `group ${each}`);
    for (;;) {
      const next = this.memberships.find(
        ({ group, member }) => !groups.includes(group) && isIn(member),
      );
      if (!next) return groups;
      groups.push(next.group);
    }
  }

  /**
   * Every role held by a user who is not deleted, as "user|space|role|resource|group". An admin role
   * has no space, and only a share has a resource.
   */
  holdings() {
    const held = [];
    const admins = this.tenantRoles.filter(({ role }) => this.policy.adminRoles?.includes(role));
    for (const [user, { status }] of this.users) {
      if (status === 'deleted') continue;
      const groups = this.groupsOf(user);
      for (const { space, role, resource, holder } of [
        ...this.grants,
        ...admins,
        ...this.ownerships,
      ]) {
        const group = groups.find((each) => holder === `group ${each}`);
        if (
          (group || holder === `user ${user}`) &&
          !this.spaces.get(space)?.deleted &&
          this.isPresent(resource, space)
        )
          held.push([user, space, role, resource, group].join('|'));
      }
    }
    return [...new Set(held)].sort();
  }

  /** Undefined where the user has no way into the space. With a resource, its shares count too. */
  positionOf(userId, spaceId, resource) {
    const space = this.spaces.get(spaceId);
    if (this.users.get(userId)?.status !== 'active' || !space || space.deleted) return undefined;
    const holders = [`user ${userId}`, ...this.groupsOf(userId).map((group) => `group ${group}`)];
    const held = (list) =>
      list.filter(({ holder }) => holders.includes(holder)).map(({ role }) => role);
    const roles = held(
      [...this.grants, ...this.ownerships].filter(
        (each) => each.space === spaceId && [undefined, resource].includes(each.resource),
      ),
    );
    const tenantRoles = held(this.tenantRoles);
    const adminRoles = tenantRoles.filter((role) => this.policy.adminRoles?.includes(role));
    if (roles.length + adminRoles.length === 0) return undefined;
    return { type: space.type, roles, tenantRoles, adminRoles, licence: this.licenceOf(userId) };
  }

  /** A role that the space type lacks carries nothing, and is not carried. */
  withIncluded(roles, type) {
    const isOfType = (role) => role === 'owner' || type.roles.includes(role);
    const reached = roles.filter(isOfType);
    for (const role of reached) {
      const { includes = [] } = this.policy.roleIncludes?.find((each) => each.role === role) ?? {};
      reached.push(...includes.filter((each) => !reached.includes(each)));
    }
    return [...roles, ...reached.filter(isOfType)];
  }

  decide(userId, spaceId, action, position = this.positionOf(userId, spaceId)) {
    if (!position) return 'deny';
    const { spaceTypes, licences = [], actions } = this.policy;
    const type = spaceTypes.find(({ name }) => name === position.type);
    if (!type) return 'unknown';

    const says = (table, roles) => {
      const rule = rulesOf(this.policy, action).find(
        (each) =>
          each.spaceType === type.name && (each.table ?? (table !== 'admin' && table)) === table,
      );
      if (!rule) return 'deny';
      if (rule.allow.some((term) => term.split('+').every((role) => roles.includes(role))))
        return 'allow';
      const known = table === 'admin' ? roles : ['owner', ...type.roles];
      return roles.some((role) => rule.unknown?.includes(role) || !known.includes(role))
        ? 'unknown'
        : 'deny';
    };
    const under = ({ name, table }) => says(table ?? name, this.withIncluded(position.roles, type));
    const licence = licences.find(({ name }) => name === position.licence);
    const unsure = () =>
      position.licence === 'none' ? 'deny' : lowest(['unknown', highest(licences.map(under))]);
    const asMember =
      licences.length === 0 ? under({ name: 'member' }) : licence ? under(licence) : unsure();

    const needs = actions.find(({ name }) => name === action)?.requiresAny;
    const has = position.tenantRoles.flatMap((role) => [
      role,
      ...(this.definitions.get(role) ?? []),
    ]);
    const lacks = needs && !needs.some((name) => has.includes(name));
    const ceiling = lacks ? (this.definitions.size > 0 ? 'deny' : 'unknown') : 'allow';
    return highest([lowest([asMember, ceiling]), says('admin', position.adminRoles)]);
  }

  /** The actions of the policy in force that are not denied, each with its decision. */
  decisions(userId, spaceId) {
    const position = this.positionOf(userId, spaceId);
    if (!position) return {};
    const key = JSON.stringify([this.policy.name, position, [...this.definitions]]);
    if (!decided.has(key)) {
      const all = this.policy.actions.map(({ name }) => [
        name,
        this.decide(userId, spaceId, name, position),
      ]);
      decided.set(key, Object.fromEntries(all.filter(([, decision]) => decision !== 'deny')));
    }
    return decided.get(key);
  }
}

const decided = new Map();
const rulesByAction = new Map();

function rulesOf(policy, action) {
  const key = `${policy.name} ${action}`;
  if (!rulesByAction.has(key))
    rulesByAction.set(
      key,
      policy.rules.filter((rule) => rule.action === action),
    );
  return rulesByAction.get(key);
}

const isAdoption = ({ type }) => type === 'policy.adopted';
const isAboutAccess = ({ type }) =>
  !['policy.adopted', 'tenant.configured', 'event.retracted', 'access.used'].includes(type);
const has = (action) => (policy) => policy.actions.some(({ name }) => name === action);

/** `events` are in log order. `later` are those that the ledger has beyond the position asked about. */
export function naiveReplay(events, later = []) {
  const retractions = events.filter(({ type }) => type === 'event.retracted');
  const counts = ({ source, id }) =>
    !retractions.some(({ data }) => data.source === source && data.id === id);
  const timeOf = ({ time }) => Date.parse(time);
  const counting = events.filter(counts).sort((a, b) => timeOf(a) - timeOf(b));
  // Retracted events still give instants and names to ask about, at which nothing must show.
  const times = [...new Set(events.flatMap((each) => [timeOf(each), endOf(each.data.until)]))]
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const naming = events.filter(({ type }) => type !== 'access.used' && !type.startsWith('app.'));
  const named = (...fields) => [
    ...new Set(naming.flatMap(({ data }) => fields.flatMap((field) => data[field] ?? []))),
  ];

  const worlds = new Map();
  const at = (ms) => {
    const now = times.findLast((time) => time <= ms) ?? -Infinity;
    if (!worlds.has(now)) {
      const world = new World();
      // An app whose first event is its creation did not exist before.
      for (const { type, data } of counting.toReversed())
        if (type.startsWith('app.')) world.apps.set(data.app, { isGone: type === 'app.created' });
      for (const each of counting) if (timeOf(each) <= now) world.apply(each);
      world.expire(now);
      worlds.set(now, world);
    }
    return worlds.get(now);
  };

  const first = counting.find(isAdoption);
  const neverHadQlik =
    first?.data.policy &&
    !counting.some((each) => isAboutAccess(each) && timeOf(each) < timeOf(first));
  const adoptions = [...events, ...later].filter(isAdoption);
  const policies = (neverHadQlik ? adoptions.filter(counts) : [{ data: {} }, ...adoptions]).map(
    ({ data }) => policyOf(data),
  );

  const turns = neverHadQlik
    ? times.filter((time) => time >= timeOf(first))
    : [-Infinity, ...times];
  const policiesInForce = () => turns.map((time) => at(time).policy);

  /** A policy that lacks the action leaves it to the others that were ever in force. */
  const isShareable = (action, { policy }) =>
    (has(action)(policy) ? [policy] : policiesInForce()).some(({ actions }) =>
      actions.some(
        ({ name, shareable }) =>
          name === action && (shareable ?? !actions.some((each) => each.shareable)),
      ),
    );

  return {
    at,
    times,
    policiesInForce,
    users: named('user', 'owner'),
    spaces: named('space'),
    /** Asking for any other action is an error. */
    knows: (action) => policies.some(has(action)),
    decide(user, space, action, ms, resource) {
      if (!at(ms).isPresent(resource, space)) return 'deny';
      const shared = resource && isShareable(action, at(ms)) ? resource : undefined;
      const position = at(ms).positionOf(user, space, shared);
      return position ? at(ms).decide(user, space, action, position) : 'deny';
    },
  };
}
