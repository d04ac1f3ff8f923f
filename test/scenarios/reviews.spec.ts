import { generateKeyPairSync, hash } from 'node:crypto';
import { PublicKey } from '@whocould/evidence';
import { TenantsService } from '@whocould/queries';
import { RetractionService } from '@whocould/reports';
import { ReviewQueriesService, verifyPackage } from '@whocould/reviews';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { company, day, event } from '../support/events';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';
import { ADMIN, AUDITOR, reviewer, reviewOf, startReview } from '../support/reviews';

let ledger, today;
beforeAll(async () => {
  ledger = await openLedger(embeddedSettings(), { clock: () => Date.parse(day(today)) });
});
beforeEach(() => void (today = 10));

async function started(more = [], fields = {}) {
  const acme = await ledger.tenantWith([...company(), ...more]);
  const review = await startReview(acme, fields);
  today = 11;
  /** Records an event of the next day. */
  const next = (type, data) => acme.record([event(++today, type, data)]);
  return { acme, review, next };
}

const codeOf = async (promise) => (await failureOf(promise)).code;
const places = (items) =>
  items.map(({ user, space, resource }) => [user, space, resource].join(' ').trim());
const keep = ({ id }, reason = 'Needed') => ({ item: id, decision: 'keep', reason });

describe('the start', () => {
  test('lists everybody once for each place, with a reviewer who is somebody else', async () => {
    const { review } = await started();
    expect(
      (await review.items()).map((item) => [
        ...places([item]),
        item.reviewer,
        item.privileged,
        item.missing,
      ]),
    ).toEqual([
      ['sales', 'ben', false, []],
      ['ada finance', 'root', true, []],
      ['ben sales', 'root', true, []],
      ['ben finance budget', 'ada', false, []],
      ['cleo finance', 'ada', false, []],
      ['dev finance', 'ada', false, ['licence']],
      ['root', null, true, []],
    ]);
  });

  test('says in words what each item is', async () => {
    const { review } = await started();
    const { items, permissions } = await review.page(ADMIN, { user: 'cleo' });
    expect(items).toMatchObject([
      {
        userName: 'Cleo Marsh',
        spaceName: 'Finance',
        since: day(2),
        routes: [
          { text: 'Can view, granted directly', since: day(2) },
          { text: 'Can view, through the group Auditors', since: day(3) },
        ],
      },
    ]);
    expect(permissions[items[0].permissions].summary).toMatch(
      /^They can open apps and do \d+ other things\./,
    );
    expect(await codeOf(review.page(ADMIN, { user: 'celo' }))).toBe('unknown-user');
  });

  test('gives the last use, and the period that the record of use covers', async () => {
    const used = (n, user, space) => event(n, 'access.used', { user, space, action: 'app.open' });
    const { review } = await started([used(4, 'cleo', 'finance'), used(6, 'cleo', 'sales')]);
    const { items, useNote } = await review.page();
    expect(items.map(({ lastUsed }) => lastUsed)).toEqual([
      day(6),
      null,
      null,
      null,
      day(4),
      null,
      null,
    ]);
    expect(useNote).toContain('covers 2025-01-04 00:00 UTC to 2025-01-06 00:00 UTC');
  });

  test('prefers a named reviewer, then the owner, then the deputy, and keeps admins in a narrow review', async () => {
    const { review } = await started([], { spaces: ['finance'], reviewer: 'cleo', deputy: 'ben' });
    expect((await review.items()).map((item) => `${item.user} ${item.reviewer}`)).toEqual([
      'ada cleo',
      'ben cleo',
      'cleo ada',
      'dev cleo',
      'root cleo',
    ]);
    const disabled = event(4, 'user.updated', { user: 'ada', status: 'disabled' });
    const other = await started([disabled], { deputy: 'ben' });
    expect(await other.review.find('cleo', 'finance')).toMatchObject({ reviewer: 'ben' });
    expect(await other.review.find('ada', 'finance')).toMatchObject({ disabled: true });
    expect((await failureOf(startReview(other.acme, { reviewer: 'ada' }))).message).toContain(
      'not active',
    );
  });

  test('makes one item of a grant to a group that has everyone in it', async () => {
    const { review } = await started([
      event(4, 'group.member-added', { group: 'staff', subgroup: 'everyone' }),
      event(4, 'role.granted', { space: 'wiki', group: 'staff', roles: ['consumer'] }),
    ]);
    expect(await review.items(ADMIN, { space: 'wiki' })).toMatchObject([
      {
        user: null,
        missing: ['space-type'],
        routes: [{ groups: [{ group: 'everyone' }, { group: 'staff' }] }],
      },
    ]);
  });

  test('records the sources and caveats, and no name or email', async () => {
    const acme = await ledger.tenantWith([
      ...company(),
      event(4, 'role.granted', { space: 'finance', user: 'CLEO', roles: ['consumer'] }),
    ]);
    await acme.importFile('user,space,role\nben,finance,consumer\n', {
      list: 'hr',
      asOf: Date.parse(day(5)),
    });
    const head = await ledger.store.log.head(acme.name);
    const review = await startReview(acme);
    const shown = await review.show();
    expect(shown).toMatchObject({
      at: day(10),
      populationPosition: head,
      caveats: [{ kind: 'lookalike' }],
    });
    expect(shown.sources).toContain('The list "hr" was of 2025-01-05 00:00 UTC.');
    const entries = await ledger.store.log.read(acme.name, head, 100);
    expect(entries).toHaveLength(2);
    expect(JSON.stringify(entries)).not.toMatch(/Marsh|Brandt|example\.com/);
  });

  test('says what changed since the last closed review', async () => {
    const { acme, review, next } = await started();
    await review.revoke('cleo', 'finance');
    await review.close();
    await next('role.granted', { space: 'finance', user: 'dev', roles: ['facilitator'] });
    await next('role.granted', { space: 'sales', user: 'dev', roles: ['consumer'] });
    const second = await startReview(acme);
    expect(await review.find('dev', 'finance')).toMatchObject({ change: null });
    expect(await second.find('cleo', 'finance')).toMatchObject({
      change: 'same',
      lastDecision: 'revoke',
    });
    expect(await second.find('dev', 'finance')).toMatchObject({
      change: 'changed',
      lastRoles: ['Can contribute'],
      privileged: true,
    });
    expect(await second.find('dev', 'sales')).toMatchObject({ change: 'new' });
    const queries = acme.app.get(ReviewQueriesService);
    const first = await queries.list(acme.name, { limit: '1' }, ADMIN);
    const rest = await queries.list(acme.name, { limit: '1', after: first.next }, ADMIN);
    expect([first.items[0].id, rest.items[0].id, rest.next]).toEqual([second.id, review.id, null]);
  });
});

describe('deciding', () => {
  test('a reviewer sees and decides only their own items, and nobody their own access', async () => {
    const { review } = await started();
    const ada = reviewer('ada');
    expect(places(await review.items(ada))).toEqual([
      'ben finance budget',
      'cleo finance',
      'dev finance',
    ]);
    expect(await review.items(ada, { reviewer: 'root' })).toEqual([]);
    expect((await review.show(ada)).reviewers).toMatchObject([{ reviewer: 'ada', items: 3 }]);
    expect(await review.items(AUDITOR)).toHaveLength(7);
    expect(await review.items({ ...AUDITOR, user: 'ada' })).toHaveLength(3);
    expect(await review.items({ ...AUDITOR, user: 'cleo' })).toHaveLength(7);
    const own = await review.find('root', null);
    for (const refused of [
      () => review.decide([keep(own)], ada),
      () => review.decide([keep(own)], { ...ADMIN, user: 'root' }),
      () => review.decide([keep(own)], AUDITOR),
      () => review.decide([keep(own)], { ...AUDITOR, user: 'cleo' }),
      () => review.items({ id: 'key:loose', scopes: ['review'] }),
      () => review.show(reviewer('cleo')),
      () => review.package(ada),
      () => review.lateChanges(ada),
    ])
      expect(await codeOf(refused())).toBe('forbidden');
    expect(
      (await failureOf(review.reassign({ items: [own.id], reviewer: 'root' }))).message,
    ).toContain('own access');
  });

  test('privileged access needs a reason, and a bad batch records nothing', async () => {
    const { review } = await started();
    const plain = keep(await review.find('cleo', 'finance'), null);
    const error = await failureOf(
      review.decide([plain, keep(await review.find('ada', 'finance'), '  '), plain]),
    );
    expect(error.details.errors).toMatchObject([
      { index: 1, field: 'reason' },
      { index: 2, field: 'item' },
    ]);
    expect(await codeOf(review.decide([plain, keep({ id: `${review.id}-07` })]))).toBe(
      'unknown-item',
    );
    expect((await review.show()).totals.undecided).toBe(7);
  });

  test("an admin's reassigning and deciding are on record", async () => {
    const { review } = await started();
    const cleo = await review.find('cleo', 'finance');
    await review.decide([keep(cleo)], reviewer('ada'));
    await review.reassign({ items: [cleo.id], reviewer: 'ben' });
    expect(await review.find('cleo', 'finance')).toMatchObject({
      reviewer: 'ben',
      reassignedBy: 'admin-key',
      decidedBy: 'ada',
      decidedInPlace: false,
    });
    expect(await codeOf(review.decide([keep(cleo)], reviewer('ada')))).toBe('forbidden');
    await review.revoke('cleo', 'finance');
    expect(await review.find('cleo', 'finance')).toMatchObject({
      decision: 'revoke',
      decidedBy: 'admin-key',
      decidedAt: day(11),
      decidedInPlace: true,
    });
  });

  test('a sign-off needs every item decided, outlasts a retry, and lapses with a change', async () => {
    const { review } = await started();
    const ada = reviewer('ada');
    const signedOffAt = async () => (await review.show(ada)).reviewers[0].signedOffAt;
    expect((await failureOf(review.signOff(ada))).message).toContain('3 items to decide');
    const decisions = (await review.items(ada)).map((item) => keep(item));
    await review.decide(decisions, ada);
    await review.signOff(ada);
    expect(await review.decide(decisions, ada)).toMatchObject({ recorded: 0 });
    expect(await signedOffAt()).toBe(day(11));
    await review.revoke('dev', 'finance');
    expect(await signedOffAt()).toBeNull();
  });

  test('closing freezes the review, and silence stays undecided', async () => {
    const { review } = await started();
    await review.revoke('dev', 'finance');
    today = 50;
    await review.close();
    expect(await review.show()).toMatchObject({
      status: 'closed',
      overdue: true,
      totals: { items: 7, kept: 0, revoked: 1, undecided: 6 },
    });
    const { id } = await review.find('cleo', 'finance');
    for (const late of [
      () => review.decide([keep({ id })]),
      () => review.reassign({ items: [id], reviewer: 'ben' }),
      () => review.signOff(reviewer('ada')),
      () => review.close(),
    ])
      expect(await codeOf(late())).toBe('review-closed');
  });

  test('all pages of a listing show one position', async () => {
    const { review } = await started();
    const first = await review.page(ADMIN, { limit: '4', decision: 'undecided' });
    await review.revoke('dev', 'finance');
    const second = await review.page(ADMIN, {
      limit: '4',
      decision: 'undecided',
      after: first.next,
    });
    expect([places(second.items), second.next]).toEqual([
      ['cleo finance', 'dev finance', 'root'],
      null,
    ]);
  });
});

describe('a removal', () => {
  const stateOf = async (review, ...place) => {
    const { removal, steps } = await review.find(...place);
    return [removal, ...steps];
  };

  test('is pending until every route has ended, and is returned if one comes back', async () => {
    const { review, next } = await started();
    await review.revoke('cleo', 'finance');
    await review.close();
    const leaveGroup =
      'Remove Cleo Marsh from the group Auditors, which gives the role "Can view" in Finance.';
    expect(await stateOf(review, 'cleo', 'finance')).toEqual([
      'pending',
      'Remove the role "Can view" in Finance from Cleo Marsh.',
      leaveGroup,
    ]);
    await next('role.revoked', { space: 'finance', user: 'cleo' });
    expect(await stateOf(review, 'cleo', 'finance')).toEqual(['pending', leaveGroup]);
    await next('group.member-removed', { group: 'audit', user: 'cleo' });
    expect(await review.removals()).toMatchObject({
      counts: { pending: 0, verified: 1, returned: 0 },
      items: [{ removalSince: day(13), steps: [] }],
    });
    await next('group.member-added', { group: 'audit', user: 'cleo' });
    expect(await stateOf(review, 'cleo', 'finance')).toEqual(['returned', leaveGroup]);
    expect((await review.removals({ removal: 'verified' })).items).toEqual([]);
  });

  test('is pending while a grant is scheduled, and verified once that is called off', async () => {
    const { acme, review, next } = await started();
    await review.revoke('dev', 'finance');
    const place = { space: 'finance', user: 'dev' };
    await next('role.revoked', place);
    const regrant = event(
      30,
      'role.granted',
      { ...place, roles: ['consumer'] },
      { scheduled: true },
    );
    await acme.record([regrant]);
    expect(await stateOf(review, 'dev', 'finance')).toEqual([
      'pending',
      'Remove the role "Can view" in Finance from Dev Raman. This access is scheduled to begin on 2025-01-30 00:00 UTC.',
    ]);
    await next('event.retracted', { source: regrant.source, id: regrant.id, reason: 'Called off' });
    expect(await stateOf(review, 'dev', 'finance')).toEqual(['verified']);
  });

  test.each([
    [
      'role.granted',
      { space: 'finance', group: 'everyone', roles: ['consumer'] },
      'from everyone. That ends it for all others too.',
    ],
    ['tenant-role.granted', { role: 'TenantAdmin', user: 'dev' }, 'which reaches every space'],
    [
      'share.granted',
      { space: 'finance', resource: 'budget', user: 'dev', roles: ['consumer'] },
      'the share of budget in Finance',
    ],
    ['space.updated', { space: 'finance', owner: 'dev' }, 'an owner other than Dev Raman'],
  ])('is kept pending by a route that %s opened after the start', async (type, data, step) => {
    const { review, next } = await started();
    await review.revoke('dev', 'finance');
    await next(type, data);
    await next('role.revoked', { space: 'finance', user: 'dev' });
    expect(await stateOf(review, 'dev', 'finance')).toEqual([
      'pending',
      expect.stringContaining(step),
    ]);
  });

  test.each([
    [[null, 'sales'], 'role.revoked', { space: 'sales', group: 'everyone' }],
    [['root', null], 'tenant-role.revoked', { role: 'TenantAdmin', user: 'root' }],
    [
      ['ben', 'finance', 'budget'],
      'share.revoked',
      { space: 'finance', resource: 'budget', user: 'ben' },
    ],
    [['cleo', 'finance'], 'user.deleted', { user: 'cleo' }],
    [['cleo', 'finance'], 'space.deleted', { space: 'finance' }],
    [['cleo', 'finance'], 'user.updated', { user: 'cleo', status: 'disabled' }],
  ])('of %j is verified by %s, until that is retracted', async (place, type, data) => {
    const { acme, review, next } = await started();
    await review.revoke(...place);
    expect((await review.find(...place)).removal).toBe('pending');
    const { position } = await next(type, data);
    expect((await review.find(...place)).removal).toBe('verified');
    await acme.app
      .get(RetractionService)
      .run(acme.name, { positions: String(position), reason: 'Wrong' });
    expect((await review.find(...place)).removal).toBe('pending');
  });

  test('from an account that was already disabled waits for the role to go', async () => {
    const { review, next } = await started([
      event(4, 'user.updated', { user: 'dev', status: 'disabled' }),
    ]);
    await review.revoke('dev', 'finance');
    expect((await review.find('dev', 'finance')).removal).toBe('pending');
    await next('role.revoked', { space: 'finance', user: 'dev' });
    expect((await review.find('dev', 'finance')).removal).toBe('verified');
  });

  test('of a share follows its app into a space where the person has a role', async () => {
    const { review, next } = await started([
      event(1, 'app.created', { app: 'budget', space: 'finance' }),
    ]);
    await review.revoke('ben', 'finance', 'budget');
    await next('app.updated', { app: 'budget', space: 'sales' });
    expect(await stateOf(review, 'ben', 'finance', 'budget')).toContain(
      'Give Sales an owner other than Ben Okafor.',
    );
    await next('app.deleted', { app: 'budget' });
    expect(await stateOf(review, 'ben', 'finance', 'budget')).toEqual(['verified']);
  });

  test('is verified by a later list that lacks the row', async () => {
    const acme = await ledger.tenantWith(company());
    const list = (n, users) =>
      acme.importFile(`user,space,role\n${users.map((user) => `${user},hr,consumer\n`).join('')}`, {
        list: 'hr',
        asOf: Date.parse(day(n)),
      });
    await list(5, ['ada', 'ben', 'cleo', 'dev']);
    const review = await startReview(acme);
    await review.revoke('dev', 'hr');
    today = 20;
    await list(20, ['ada', 'ben', 'cleo']);
    expect(await review.find('dev', 'hr')).toMatchObject({
      removal: 'verified',
      removalSince: day(20),
    });
  });
});

describe('the log', () => {
  test('reports late events and retractions that alter the population, and keeps the items', async () => {
    const { acme, review, next } = await started();
    const before = await review.items();
    await next('role.granted', { space: 'finance', user: 'root', roles: ['consumer'] });
    expect((await review.lateChanges()).count).toBe(0);
    await acme.record([
      event(5, 'role.granted', { space: 'sales', user: 'dev', roles: ['consumer'] }),
      event(5, 'group.member-removed', { group: 'audit', user: 'cleo' }),
    ]);
    expect((await review.lateChanges()).count).toBe(2);
    const positions = String(before.find(({ user }) => user === 'dev').routes[0].event);
    await acme.app.get(RetractionService).run(acme.name, { positions, reason: 'Wrong' });
    expect(
      (await review.lateChanges()).items.map((each) => `${each.change} ${places([each])}`),
    ).toEqual(['changed cleo finance', 'removed dev finance', 'added dev sales']);
    expect(await review.items()).toEqual(before);
  });

  test("refuses a review's entries as events, and their retraction", async () => {
    const { acme, review } = await started();
    const source = `whocould/reviews/${review.id}`;
    for (const [forged, field] of [
      [event(11, 'review.decided', { items: [1], decision: 'keep' }), 'type'],
      [event(11, 'user.created', { user: 'x' }, { source, id: '2' }), 'source'],
      [event(11, 'event.retracted', { source, id: '1', reason: 'No' }), 'data.source'],
    ])
      expect((await failureOf(acme.append([forged]))).details.errors).toMatchObject([{ field }]);
    const sheet = 'time,type,user\n2025-01-11,review.signed-off,ada\n';
    expect((await failureOf(acme.importFile(sheet))).details.errors[0].message).toContain(
      'belongs to a review',
    );
    await acme.catchUp();
    const positions = String(await ledger.store.log.head(acme.name));
    const retracting = acme.app.get(RetractionService).run(acme.name, { positions, reason: 'No' });
    expect((await failureOf(retracting)).message).toContain('cannot be retracted');
  });

  test('carries a review through an export, and does not make later events late', async () => {
    const { acme, review } = await started();
    await review.revoke('cleo', 'finance');
    await review.reassign({ items: [`${review.id}-1`], reviewer: 'ada', reason: 'Away' });
    await review.close();
    let text = '';
    for await (const piece of await acme.app.get(TenantsService).export(acme.name)) text += piece;
    const copy = ledger.tenant();
    await copy.importFile(text);
    expect(await reviewOf(copy, review.id).items()).toEqual(await review.items());

    await acme.catchUp();
    const { cursor } = await acme.ask('changes', { after: 'now' });
    await acme.record([event(9, 'role.revoked', { space: 'finance', user: 'dev' })]);
    expect((await acme.ask('changes', { after: cursor })).items).toMatchObject([
      { correction: false },
    ]);
  });
});

describe('a workbook', () => {
  /** Writes in the empty cells of one row, as a spreadsheet program would. */
  function fillIn(bytes, row, cells) {
    const files = unzipSync(bytes);
    const xml = Object.entries(cells).map(
      ([column, text]) => `<c r="${column}${row}" t="inlineStr"><is><t>${text}</t></is></c>`,
    );
    const sheet = strFromU8(files['xl/worksheets/sheet1.xml']).replace(
      new RegExp(`<c r="D${row}".*?</c>`),
      (cell) => cell + xml.join(''),
    );
    return zipSync({ ...files, 'xl/worksheets/sheet1.xml': strToU8(sheet) });
  }

  test("has only the reviewer's items, and records the rows that were filled in", async () => {
    const { review } = await started();
    const ada = reviewer('ada');
    const blank = await review.workbook(ada);
    const sheet = strFromU8(unzipSync(blank)['xl/worksheets/sheet1.xml']);
    expect(sheet.match(/<row /g)).toHaveLength(4);
    expect(sheet).toContain('sqref="E2:E1000000"><formula1>"keep,revoke"');
    const filled = fillIn(fillIn(blank, 2, { E: 'Keep' }), 3, { E: 'revoke', F: 'Left the team' });
    expect(await review.submit(filled, ada)).toMatchObject({ recorded: 2 });
    expect((await review.items(ada)).map(({ decision, reason }) => [decision, reason])).toEqual([
      ['keep', null],
      ['revoke', 'Left the team'],
      [null, null],
    ]);
    expect(await codeOf(review.submit(filled, reviewer('ben')))).toBe('forbidden');
  });

  test.each([
    ['ID-5,maybe,,cleo', 'Decision on line 3 is "maybe"'],
    ['ID-5,,Not sure,cleo', 'Decision on line 3 is empty'],
    ['ID-5,keep,,dev', 'Was one column sorted alone?'],
    ['ID-2,keep,,ada', 'reason on line 3 is required'],
    ['r00000000-5,keep,,cleo', 'on line 3 is not in the review'],
  ])('with the row %s is refused whole', async (row, message) => {
    const { review } = await started();
    const text = `Item,Decision,Reason,User id\nID-6,keep,,dev\n${row}\n`.replaceAll(
      'ID',
      review.id,
    );
    expect((await failureOf(review.submit(text))).message).toContain(message);
    expect((await review.show()).totals.undecided).toBe(7);
  });
});

describe('a package', () => {
  let made, files;
  beforeAll(async () => {
    today = 10;
    const { acme, review, next } = await started([
      event(4, 'user.updated', { user: 'dev', name: '<b>Dev</b>' }),
    ]);
    await review.decide(
      (await review.items(reviewer('root'))).map((item) => keep(item)),
      reviewer('root'),
    );
    await review.signOff(reviewer('root'));
    await review.revoke('cleo', 'finance');
    await review.revoke('dev', 'finance');
    await review.close();
    await next('role.revoked', { space: 'finance', user: 'dev' });
    await acme.record([
      event(5, 'role.granted', { space: 'sales', user: 'cleo', roles: ['consumer'] }),
    ]);
    made = await review.package(AUDITOR, { tz: 'Europe/Oslo' });
    files = unzipSync(made.bytes);
  });

  const failure = (changed) =>
    failureOf((async () => verifyPackage(zipSync(changed), made.keys))());

  test('verifies, and its totals add up', () => {
    const { manifest, review } = verifyPackage(made.bytes, made.keys);
    expect(manifest).toMatchObject({
      totals: { items: 7, kept: 2, revoked: 2, undecided: 3 },
      removals: { pending: [5], verified: [6], returned: [] },
      lateChanges: 1,
    });
    expect(review.closedBy()).toMatchObject({ time: day(11) });
    const summary = strFromU8(files['summary.html']);
    for (const text of [
      '7 = 2 kept + 2 revoked + 3 undecided',
      '2 = 1 verified + 1 pending + 0 returned',
      'All access on 2025-01-10 01:00 Europe/Oslo',
      'Late changes: 1',
      '&#60;b&#62;Dev',
    ])
      expect(summary).toContain(text);
    expect(
      strFromU8(unzipSync(files['review.xlsx'])['xl/worksheets/sheet2.xml']).match(/<row /g),
    ).toHaveLength(8);
  });

  test('fails if any file is changed, missing or added, or under another key', async () => {
    for (const [name, bytes] of Object.entries(files)) {
      const changed = Buffer.from(bytes);
      changed[10] ^= 1;
      expect([name, (await failure({ ...files, [name]: changed })).code]).toEqual([
        name,
        'tampered',
      ]);
      const rest = Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
      expect((await failure(rest)).message).toContain(`lacks ${name}`);
    }
    expect((await failure({ ...files, 'summary2.html': strToU8('x') })).message).toContain(
      'was added',
    );
    const other = new PublicKey(generateKeyPairSync('ed25519').publicKey);
    expect(() => verifyPackage(made.bytes, [other])).toThrow('a key other than');
    expect(() => verifyPackage(made.bytes.subarray(0, 900), made.keys)).toThrow('not a whole zip');
  });

  test.each([
    ['other totals', (lines, manifest) => void manifest.totals.kept++, 'totals'],
    ['a removal left out', (lines, manifest) => void manifest.removals.pending.pop(), 'removals'],
    [
      'an entry left out',
      (lines, manifest) => void (lines.splice(4, 1), manifest.entries--),
      'lacks entry',
    ],
    [
      'a decision changed',
      (lines) => void (lines[4] = lines[4].replace('revoke', 'keep')),
      'not in the signed tree',
    ],
  ])('fails with %s, even if the ledger signs it again', async (_name, change, message) => {
    const lines = strFromU8(files['proofs/entries.ndjson']).trimEnd().split('\n');
    const manifest = JSON.parse(strFromU8(files['proofs/manifest.json']));
    change(lines, manifest);
    manifest.files['proofs/entries.ndjson'] = hash('sha256', lines.join('\n'));
    const text = JSON.stringify(manifest);
    const error = await failure({
      ...files,
      'proofs/entries.ndjson': strToU8(lines.join('\n')),
      'proofs/manifest.json': strToU8(text),
      'proofs/manifest.sig': strToU8(
        made.signer.signText(`whocould-review/1\nsha256:${hash('sha256', text)}\n`),
      ),
    });
    expect(error.message).toContain(message);
  });
});
