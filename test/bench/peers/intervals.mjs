export const FOREVER = 2 ** 48;

/** Rows that each hold from one time to another, as a temporal table has them. */
class Intervals {
  rows = [];
  open = new Map();

  begin(key, name, time, fields) {
    const held = this.open.get(key) ?? this.open.set(key, new Map()).get(key);
    if (held.has(name)) return;
    held.set(name, { ...fields, since: time, until: FOREVER });
    this.rows.push(held.get(name));
  }

  end(key, time) {
    for (const row of this.open.get(key)?.values() ?? []) row.until = time;
    this.open.delete(key);
  }

  get present() {
    return this.rows.filter(({ until }) => until === FOREVER);
  }
}

/**
 * The company's history, digested for the peers before they are timed. A seat is a user's licence
 * while they are active. Everyone is a member of `everyone`, and an owner holds the role `owner`.
 */
export function intervalsOf(company) {
  const grants = new Intervals();
  const members = new Intervals();
  const seats = new Intervals();
  const people = [];
  const spaces = [];
  const admins = [];
  const disabled = new Set();
  const events = [...company.history()].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  for (const { type, data, time: text } of events) {
    const time = Date.parse(text);
    const { user, group, space, owner } = data;
    const holder = user ?? group;
    const seat = (licence) => {
      seats.end(user, time);
      if (licence && !disabled.has(user)) seats.begin(user, '', time, { person: user, licence });
    };
    const join = (team) => members.begin(`${user} ${team}`, '', time, { person: user, team });

    if (type === 'user.created') {
      people.push({ person: user, name: data.name, email: data.email });
      join('everyone');
      seat('unrecorded');
    }
    if (type === 'user.updated') disabled.add(user);
    if (type === 'user.updated' || type === 'licence.revoked') seat(undefined);
    if (type === 'licence.assigned') seat(data.licence);
    if (type === 'group.member-added') join(group);
    if (type === 'group.member-removed') members.end(`${user} ${group}`, time);
    if (type === 'role.revoked') grants.end(`${space} ${holder}`, time);
    for (const role of type === 'role.granted' ? data.roles : [])
      grants.begin(`${space} ${holder}`, role, time, { space, holder, role });
    if (type === 'space.created') spaces.push({ space, type: data.type, since: time });
    if (owner) {
      grants.end(space, time);
      grants.begin(space, '', time, { space, holder: owner, role: 'owner' });
    }
    if (data.role === 'TenantAdmin') admins.push({ person: user, since: time, until: FOREVER });
    for (const admin of type === 'user.updated' ? admins : [])
      if (admin.person === user) admin.until = Math.min(admin.until, time);
  }
  return { grants, members, seats, people, spaces, admins };
}
