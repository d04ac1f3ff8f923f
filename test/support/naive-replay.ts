// The meaning of the events by the plainest method: apply them one by one to mutable state.
// It shares nothing with the ledger but the policy data.
import { builtInEdition } from '@whocould/policy';

const RANK = ['deny', 'unknown', 'allow'];
export const highest = (decisions) => RANK[Math.max(0, ...decisions.map((d) => RANK.indexOf(d)))];
const lowest = (decisions) => RANK[Math.min(...decisions.map((d) => RANK.indexOf(d)))];

const holderOf = ({ user, group }) => (user === undefined ? `group ${group}` : `user ${user}`);

class World {
  users = new Map();
  spaces = new Map();
  grants = [];
  memberships = [];
  tenantRoles = [];
  licenceEvents = [];
  definitions = new Map();
  defaultLicence = null;
  policy = builtInEdition('qlik-cloud-1').definition;

  drop(list, isGone) {
    this[list] = this[list].filter((each) => !isGone(each));
  }

  apply({ type, data }) {
    for (const id of [data.user, data.owner]) {
      if (id && !this.users.has(id)) this.users.set(id, { status: 'active' });
    }
    if (data.space && !this.spaces.has(data.space)) this.spaces.set(data.space, {});
    const [family, verb] = type.split('.');
    const method = {
      'tenant-role': 'onTenantRole',
      role: 'onRole',
      space: 'onSpace',
      user: 'onUser',
      group: 'onGroup',
    }[family];
    if (method) this[method](verb, data);
    else if (family === 'licence') this.licenceEvents.push({ verb, ...data });
    else if (family === 'tenant') this.defaultLicence = data.defaultLicence;
    else this.policy = data.policy ?? builtInEdition(data.edition).definition;
  }

  onRole(verb, { space, roles, ...who }) {
    const holder = holderOf(who);
    const isTaken = (role) =>
      verb === 'set' || (verb === 'revoked' && (!roles || roles.includes(role)));
    this.drop('grants', (g) => g.space === space && g.holder === holder && isTaken(g.role));
    if (verb !== 'revoked') this.grants.push(...roles.map((role) => ({ space, holder, role })));
  }

  onSpace(verb, { space: id, ...details }) {
    const space = this.spaces.get(id);
    if (verb === 'created') Object.assign(space, { deleted: false, owner: null });
    if (verb === 'deleted') {
      Object.assign(space, { deleted: true, owner: null });
      this.drop('grants', (grant) => grant.space === id);
    }
    Object.assign(space, details);
  }

  onUser(verb, { user: id, status, subject, groups, tenantRoles }) {
    const [user, holder] = [this.users.get(id), `user ${id}`];
    if (verb === 'created') user.status = 'active';
    if (status && user.status !== 'deleted') user.status = status;
    if (subject) user.subject = subject;
    if (groups || verb === 'deleted') this.drop('memberships', (each) => each.user === id);
    if (tenantRoles) this.drop('tenantRoles', (each) => each.holder === holder);
    this.memberships.push(...(groups ?? []).map((group) => ({ group, user: id })));
    this.tenantRoles.push(...(tenantRoles ?? []).map((role) => ({ holder, role })));
    if (verb !== 'deleted') return;
    user.status = 'deleted';
    this.licenceEvents.push({ verb: 'revoked', user: id });
    for (const space of this.spaces.values()) if (space.owner === id) space.owner = null;
    this.strip(holder);
  }

  onGroup(verb, { group, user }) {
    if (verb === 'member-added') this.memberships.push({ group, user });
    if (verb === 'member-removed')
      this.drop('memberships', (m) => m.group === group && m.user === user);
    if (verb !== 'deleted') return;
    this.drop('memberships', (each) => each.group === group);
    this.strip(`group ${group}`);
  }

  onTenantRole(verb, { role, permissions, ...who }) {
    const holder = holderOf(who);
    if (verb === 'defined') this.definitions.set(role, permissions);
    else if (verb === 'granted') this.tenantRoles.push({ holder, role });
    else this.drop('tenantRoles', (each) => each.holder === holder && each.role === role);
  }

  strip(holder) {
    for (const list of ['grants', 'tenantRoles']) this.drop(list, (each) => each.holder === holder);
  }

  licenceOf(id) {
    const subject = this.users.get(id).subject?.toLowerCase();
    const isTheirs = (each) =>
      each.user === id || (subject && each.subject?.toLowerCase() === subject);
    const held = this.licenceEvents.filter(isTheirs).reduce((current, { verb, licence }) => {
      if (verb === 'assigned') return licence;
      return licence && current && current !== licence ? current : 'none';
    }, null);
    return held === null || held === 'none' ? (this.defaultLicence ?? held) : held;
  }

  /** Every role held by a user who is not deleted, as "user|space|role|group". An admin role has no space. */
  holdings() {
    const held = [];
    for (const [user, { status }] of this.users) {
      if (status === 'deleted') continue;
      const groups = [
        'everyone',
        ...this.memberships.filter((each) => each.user === user).map(({ group }) => group),
      ];
      const admins = this.tenantRoles.filter(({ role }) => this.policy.adminRoles?.includes(role));
      const owners = [...this.spaces].map(([space, { owner }]) => ({
        space,
        role: 'owner',
        holder: owner && `user ${owner}`,
      }));
      for (const { space, role, holder } of [...this.grants, ...admins, ...owners]) {
        const group = groups.find((each) => holder === `group ${each}`);
        if ((group || holder === `user ${user}`) && !this.spaces.get(space)?.deleted)
          held.push([user, space, role, group].join('|'));
      }
    }
    return [...new Set(held)].sort();
  }

  /** Undefined where the user has no way into the space. */
  positionOf(userId, spaceId) {
    const space = this.spaces.get(spaceId);
    if (this.users.get(userId)?.status !== 'active' || !space || space.deleted) return undefined;
    const groups = this.memberships.filter(({ user }) => user === userId).map(({ group }) => group);
    const holders = [`user ${userId}`, ...['everyone', ...groups].map((group) => `group ${group}`)];
    const held = (list) =>
      list.filter(({ holder }) => holders.includes(holder)).map(({ role }) => role);
    const roles = held(this.grants.filter((grant) => grant.space === spaceId));
    if (space.owner === userId) roles.push('owner');
    const tenantRoles = held(this.tenantRoles);
    const adminRoles = tenantRoles.filter((role) => this.policy.adminRoles?.includes(role));
    if (roles.length + adminRoles.length === 0) return undefined;
    return { type: space.type, roles, tenantRoles, adminRoles, licence: this.licenceOf(userId) };
  }

  decide(userId, spaceId, action, position = this.positionOf(userId, spaceId)) {
    if (!position) return 'deny';
    const { spaceTypes, licences, actions } = this.policy;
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
    const under = ({ name, table }) => says(table ?? name, position.roles);
    const licence = licences.find(({ name }) => name === position.licence);
    const unsure = () =>
      position.licence === 'none' ? 'deny' : lowest(['unknown', highest(licences.map(under))]);
    const asMember = licence ? under(licence) : unsure();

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

/** `events` are in log order. */
export function naiveReplay(events) {
  const timed = events.map((each) => [Date.parse(each.time), each]).sort(([a], [b]) => a - b);
  const worlds = new Map();
  const at = (ms) => {
    const due = timed.filter(([time]) => time <= ms);
    if (!worlds.has(due.length)) {
      const world = new World();
      for (const [, each] of due) world.apply(each);
      worlds.set(due.length, world);
    }
    return worlds.get(due.length);
  };
  const { users, spaces } = at(Infinity);
  return {
    at,
    times: [...new Set(timed.map(([time]) => time))],
    users: [...users.keys()],
    spaces: [...spaces.keys()],
  };
}
