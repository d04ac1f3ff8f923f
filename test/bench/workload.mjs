import fs from 'node:fs';

const START = Date.UTC(2023, 0, 1);
const SPAN = 1095 * 86_400_000;
const SPACE_TYPES = ['managed', 'managed', 'shared', 'managed', 'shared', 'managed', 'data'];
const ROLES = {
  managed: ['facilitator', 'publisher', 'contributor', 'consumer', 'basicconsumer'],
  shared: ['facilitator', 'codeveloper', 'producer', 'consumer', 'dataconsumer'],
  data: ['facilitator', 'producer', 'operator', 'consumer', 'dataconsumer'],
};
const LATE_SHARE = 0.02;
const HELD_BACK = 200;
export const ACTIONS = ['app.open', 'app.reload', 'sheet.add-private'];

/** A seeded source of chance: Park and Miller's generator. */
export class Chance {
  constructor(seed = 1) {
    this.state = 1_000_003 * seed;
  }

  fraction() {
    return (this.state = (this.state * 48_271) % 2_147_483_647) / 2_147_483_647;
  }

  below(count) {
    return Math.floor(count * this.fraction());
  }

  /** Low numbers are the popular ones. */
  favouring(count) {
    return Math.floor(count * this.fraction() ** 1.5);
  }

  among(items) {
    return items[this.below(items.length)];
  }

  takeFrom(items) {
    const index = this.below(items.length);
    const taken = items[index];
    const last = items.pop();
    if (index < items.length) items[index] = last;
    return taken;
  }
}

export function eventOf(id, time, type, data) {
  const envelope = { specversion: '1.0', id, source: 'generator', type };
  return { ...envelope, time: new Date(time).toISOString(), userid: 'admin1', data };
}

/** An invented company over three years. Its size follows from the number of events. */
export class Company {
  constructor(events) {
    this.events = events;
    [this.users, this.spaces, this.groups] = [20, 330, 660].map((per) => Math.ceil(events / per));
  }

  /** In order of arrival. */
  *history(seed = 1) {
    const chance = new Chance(seed);
    const late = [];
    const changes = this.changes(chance);
    for (let n = 0; n < this.events; n++) {
      const time = START + Math.floor((SPAN * n) / this.events);
      const event = eventOf(`e${n}`, time, ...changes.next().value);
      if (chance.fraction() < LATE_SHARE) late.push(event);
      else yield event;
      if (late.length > HELD_BACK) yield chance.takeFrom(late);
    }
    yield* late;
  }

  /** The last users may not have been hired by the end, so they are not asked about. */
  question(chance) {
    return {
      user: `u${chance.below(0.95 * this.users)}`,
      space: `s${chance.below(this.spaces)}`,
      action: chance.among(ACTIONS),
      at: new Date(START + chance.below(SPAN)).toISOString(),
    };
  }

  *changes(chance) {
    let staff = 0;
    const someone = () => `u${chance.below(staff)}`;
    const typeOf = (space) => SPACE_TYPES[space % SPACE_TYPES.length];
    const licenceFor = (user) => [
      'licence.assigned',
      { user, licence: chance.fraction() < 0.7 ? 'analyzer' : 'professional' },
    ];
    function* hire() {
      const user = `u${staff++}`;
      yield ['user.created', { user, name: `User ${user}`, email: `${user}@example.com` }];
      yield licenceFor(user);
    }

    const permissions = ['lineage:read', 'data-connections:read'];
    yield ['tenant-role.defined', { role: 'UserDefault', permissions }];
    yield ['tenant-role.granted', { role: 'UserDefault', group: 'everyone' }];
    while (staff < this.users / 10) yield* hire();
    for (const user of ['u0', 'u1', 'u2'])
      yield ['tenant-role.granted', { role: 'TenantAdmin', user }];
    for (let n = 0; n < this.spaces; n++) {
      const space = { space: `s${n}`, type: typeOf(n), name: `Space ${n}`, owner: someone() };
      yield ['space.created', space];
    }
    for (const space of ['s0', 's1'])
      yield ['role.granted', { space, group: 'everyone', roles: ['basicconsumer'] }];

    const held = { byUsers: [], byGroups: [], memberships: [] };
    const grant = (list, holder) => {
      const space = chance.favouring(this.spaces);
      const role = chance.fraction() < 0.6 ? 'consumer' : chance.among(ROLES[typeOf(space)]);
      list.push({ space: `s${space}`, ...holder });
      return [['role.granted', { ...list.at(-1), roles: [role] }]];
    };
    const join = () => {
      held.memberships.push({ group: `g${chance.favouring(this.groups)}`, user: someone() });
      return [['group.member-added', held.memberships.at(-1)]];
    };
    const end = (type, list) => (list.length > 0 ? [[type, chance.takeFrom(list)]] : []);
    const anySpace = () => `s${chance.below(this.spaces)}`;
    const lottery = [
      [330, () => grant(held.byUsers, { user: someone() })],
      [200, join],
      [190, () => end('role.revoked', held.byUsers)],
      [90, () => end('group.member-removed', held.memberships)],
      [50, () => (staff < this.users ? hire() : [])],
      [50, () => [licenceFor(someone())]],
      [12, () => grant(held.byGroups, { group: `g${chance.below(this.groups)}` })],
      [6, () => [['licence.revoked', { user: someone() }]]],
      [6, () => [['user.updated', { user: someone(), status: 'disabled' }]]],
      [5, () => end('role.revoked', held.byGroups)],
      [2, () => [['space.updated', { space: anySpace(), owner: someone() }]]],
    ].flatMap(([tickets, step]) => Array(tickets).fill(step));
    while (true) yield* chance.among(lottery)();
  }
}

export function writeEvents(path, events) {
  const file = fs.openSync(path, 'w');
  const lines = [];
  for (const event of events) {
    if (lines.push(`${JSON.stringify(event)}\n`) > 5000)
      fs.writeSync(file, lines.splice(0).join(''));
  }
  fs.writeSync(file, lines.join(''));
  fs.closeSync(file);
  return path;
}
