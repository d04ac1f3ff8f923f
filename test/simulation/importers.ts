import { SavedMappingsService } from '@whocould/ingest';
import { FileImportService, RetractionService } from '@whocould/reports';
import fc from 'fast-check';
import { believed } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { erase } from '../support/erasure';
import { day, event } from '../support/events';
import { CODE, table } from '../support/lists';
import { naiveReplay } from '../support/naive-replay';
import { Actor, deed } from './actor';
import { storedEvents } from './senders';

const USERS = ['ann', 'bob', 'cyd'];
const DAYS = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const IMPORTER = { sender: 'hr', mayRead: true, mayBackdate: false, tenants: null };
const START = [
  event(0, 'policy.adopted', { policy: CODE }),
  event(0, 'space.created', { space: 'app', type: 'repo' }),
  ...USERS.map((user) => event(0, 'user.created', { user })),
];

const date = fc.constantFrom(2, 4, 6);
const rows = (minLength) =>
  fc.uniqueArray(
    fc.record({ user: fc.constantFrom(...USERS), lasts: fc.constantFrom(0, 0, 1, 3) }),
    {
      selector: ({ user }) => user,
      minLength,
    },
  );
const endOf = (date, { lasts }) => (lasts ? day(date + lasts) : '');

const listFiles = ({ date, direct, members, isNested }) => [
  table('user,group,space,role,to', [
    ...direct.map((row) => `${row.user},,app,read,${endOf(date, row)}`),
    ',all,app,write,',
  ]),
  table(
    'user,group,to',
    members.map((row) => `${row.user},team,${endOf(date, row)}`),
  ),
  table('group,parent_group', [isNested ? 'team,all' : 'team,']),
];

/** Only a mapping makes sense of this file, and says which role a Member has. */
const sheetFile = ({ date, direct }) =>
  table(
    'Wer,Stufe,Ab,Bis',
    direct.map((row) => `${row.user},Member,${day(date)},${endOf(date, row)}`),
  );
const mappingOf = (role) => ({
  map: ['Wer=user', 'Stufe=role', 'Ab=from', 'Bis=to'],
  mapValue: [`role:Member=${role}`],
  set: ['space=app'],
});

/** The events that mean on one day what the imports do: each sheet, and the latest date of each list. */
function eventsOn(on, imports) {
  const due = imports.filter(({ date }) => date <= on).sort((a, b) => a.date - b.date);
  const current = new Map(due.map((each) => [each.list ?? each, each]));
  // A sheet's row that has its end filled in by another sheet is the same row.
  const isEnded = ({ user, lasts }, date, role) =>
    lasts === 0 &&
    due.some(
      (sheet) =>
        sheet.date === date &&
        sheet.role === role &&
        sheet.direct.some((row) => row.user === user && row.lasts > 0),
    );
  return [...current.values()].flatMap(
    ({ list, date, direct, members = [], isNested, role = 'read' }) => {
      const held = (type, data) => (row) =>
        event(date, type, { ...data, user: row.user, until: endOf(date, row) });
      return [
        ...direct
          .filter((row) => list || !isEnded(row, date, role))
          .map(held('role.granted', { space: 'app', roles: [role] })),
        ...members.map(held('group.member-added', { group: 'team' })),
        ...(list
          ? [event(date, 'role.granted', { space: 'app', group: 'all', roles: ['write'] })]
          : []),
        ...(isNested
          ? [event(date, 'group.member-added', { group: 'all', subgroup: 'team' })]
          : []),
      ];
    },
  );
}

const describe = (decide) =>
  DAYS.flatMap((on) =>
    USERS.map((user) => `day ${on}, ${user}: ${Object.entries(decide(user, on)).sort().join(' ')}`),
  );

function expectedOf(imports) {
  const worlds = DAYS.map((on) =>
    naiveReplay([...START, ...eventsOn(on, imports)]).at(Date.parse(day(on))),
  );
  return describe((user, on) => worlds[on - 1].decisions(user, 'app'));
}

/** A second tenant, which is fed with whole lists and mapped sheets, and whose imports are taken back. */
export class Importers extends Actor {
  static deeds = [
    deed(7, 'importList', {
      list: fc.constantFrom('hr', 'hr', 'hr', 'hr', 'hr', 'finance'),
      date,
      direct: rows(0),
      members: rows(0),
      isNested: fc.boolean(),
    }),
    deed(3, 'importSheet', {
      date,
      direct: rows(1),
      mapping: fc.constantFrom('crm', 'crm', 'erp'),
      newRole: fc.constantFrom(undefined, undefined, undefined, 'read', 'write'),
    }),
    deed(3, 'retractImport', { index: fc.nat(20) }),
    deed(1, 'eraseImported', { user: fc.constantFrom(...USERS) }),
  ];

  static covers = [
    ...['list', 'save a mapping', 'use a mapping', 'retract an import'].flatMap((verb) => [
      verb,
      `${verb} cut off`,
    ]),
    ...['erase from lists', 'import repeated after it was stored'],
    'earlier date of a list retracted',
  ];

  /** Those that stand, in the order of their arrival. */
  imports = [];
  /** The role of a Member in each saved mapping. */
  mappings = new Map();
  pseudonyms = new Map();
  hasStarted = false;

  async prepare(tenant) {
    if (!this.hasStarted) await tenant.append(START);
    this.hasStarted = true;
    await this.repeatUnanswered(tenant);
  }

  async importList(deed, tenant) {
    await this.prepare(tenant);
    const files = listFiles(deed).map((text, n) => ({
      name: `${n}.csv`,
      read: () => [Buffer.from(text)],
    }));
    const parameters = { list: deed.list, asOf: day(deed.date), confirmRemovals: 'true' };
    await this.import('list', deed, tenant, (service) =>
      service.importList(this.name, files, parameters, IMPORTER),
    );
  }

  async importSheet(deed, tenant) {
    await this.prepare(tenant);
    const { mapping, newRole } = deed;
    const saves = newRole !== undefined || !this.mappings.has(mapping);
    const role = newRole ?? this.mappings.get(mapping) ?? 'read';
    this.mappings.set(mapping, role);
    const parameters = saves ? { ...mappingOf(role), saveMapping: mapping } : { mapping };
    await this.import(
      saves ? 'save a mapping' : 'use a mapping',
      { ...deed, role },
      tenant,
      (service) =>
        service.importFile(this.name, () => [Buffer.from(sheetFile(deed))], parameters, IMPORTER),
    );
  }

  /** However often it is repeated, it is on record at most once. It is not if it repeats an earlier import. */
  async import(verb, content, tenant, run) {
    const { length: known } = await tenant.store.imports.list(this.name);
    const work = async (isRepeat, tenant) => {
      const added = async () => (await tenant.store.imports.list(this.name)).slice(known);
      const wasStored = isRepeat && (await added()).length > 0;
      if (isRepeat)
        await this.expectAnswers(tenant, wasStored ? [...this.imports, content] : this.imports);
      const { accepted } = await run(tenant.app.get(FileImportService));
      if (wasStored) this.note('import repeated after it was stored');
      if (wasStored) expect(accepted).toBe(0);
      const records = await added();
      expect(records.length).toBeLessThan(2);
      this.imports.push(...records.map(({ id }) => ({ ...content, id })));
    };
    await this.request(verb, work, tenant);
  }

  async retractImport({ index }, tenant) {
    await this.prepare(tenant);
    // The later date of a list is stored as its difference from this one, and must be mended.
    const followed = this.imports.filter(({ list, date }) =>
      this.imports.some((other) => list && other.list === list && other.date > date),
    );
    const choices = followed.length > 0 ? followed : this.imports;
    const chosen = choices[index % choices.length];
    if (!chosen) return;
    const rest = this.imports.filter((each) => each !== chosen);
    const work = async (isRepeat, tenant) => {
      const { retractedAt } = (await tenant.store.imports.list(this.name)).find(
        ({ id }) => id === chosen.id,
      );
      if (isRepeat) await this.expectAnswers(tenant, retractedAt === null ? this.imports : rest);
      await tenant.catchUp();
      const parameters = { import: String(chosen.id), reason: 'The wrong file' };
      const { position, earlier } = await tenant.app
        .get(RetractionService)
        .run(this.name, parameters);
      if (retractedAt !== null) expect(position).toBe(earlier);
      this.imports = rest;
    };
    await this.request('retract an import', work, tenant);
    if (followed.length > 0) this.note('earlier date of a list retracted');
  }

  /** Later files still have the old id, and must count for the pseudonym. */
  async eraseImported({ user }, tenant) {
    await this.prepare(tenant);
    const work = async (_isRepeat, tenant) =>
      void this.pseudonyms.set(user, (await erase(tenant, user)).user);
    await this.request('erase from lists', work, tenant);
  }

  async expectAnswers(tenant, imports) {
    await tenant.catchUp();
    const idOf = (user) => this.pseudonyms.get(user) ?? user;
    const wanted = expectedOf(imports);
    const feed = await tenant.all('changes', {}, 1000);
    expect(describe((user, on) => believed(feed, idOf(user), 'app', Date.parse(day(on))))).toEqual(
      wanted,
    );
    const spans = [];
    for (const action of ['pull', 'push'])
      for (const user of USERS)
        for (const span of await tenant.all(
          'when',
          { user: idOf(user), space: 'app', action },
          100,
        ))
          spans.push({ ...span, user, action });
    const inView = (user, on) =>
      spans
        .filter(
          (span) => span.user === user && span.from <= day(on) && !(span.to && span.to <= day(on)),
        )
        .map(({ action, decision }) => [action, decision]);
    expect(describe((user, on) => Object.fromEntries(inView(user, on)))).toEqual(wanted);
  }

  settle(tenant) {
    return this.prepare(tenant);
  }

  async check(tenant) {
    await this.expectAnswers(tenant, this.imports);
    const saved = await tenant.app.get(SavedMappingsService).list(this.name);
    expect(Object.fromEntries(saved.map(({ name, options }) => [name, options]))).toEqual(
      Object.fromEntries([...this.mappings].map(([name, role]) => [name, mappingOf(role)])),
    );
    const stored = JSON.stringify(await storedEvents(tenant));
    for (const user of this.pseudonyms.keys()) expect(stored).not.toContain(`"${user}"`);
    await verifyLedger(tenant.store, this.name, []);
  }
}
