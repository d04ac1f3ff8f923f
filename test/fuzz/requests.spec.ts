import { text } from 'node:stream/consumers';
import { EraseDto, ErasureService } from '@whocould/erasure';
import { SavedMappingsService } from '@whocould/ingest';
import { FileImportService, ReportService, RetractionService } from '@whocould/reports';
import {
  DecisionsPipe,
  ReassignDto,
  ReviewsService,
  StartReviewDto,
  verifyPackage,
} from '@whocould/reviews';
import { validateDto } from '@whocould/validation';
import { CreateWebhookDto, WebhookService } from '@whocould/webhooks';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { accessAt, exportOf } from '../support/erasure';
import { company, day, event, finance } from '../support/events';
import { embeddedSettings, openLedger } from '../support/ledger';
import { codeTenant, table } from '../support/lists';
import { ADMIN, reviewOf, startReview } from '../support/reviews';
import { importSheet } from '../support/sheets';
import { deliverRound, RECEIVER_HOST, receiveWith } from '../support/webhooks';
import { expectUsable, fuzz, mustWork, storingNothingIfRefused, wholeOrNothing } from './fuzz';
import { withBytesChanged, withTextChanged, withValuesChanged } from './mutations';

let ledger;
beforeAll(async () => {
  const settings = { ...embeddedSettings(), webhookHosts: [RECEIVER_HOST] };
  ledger = await openLedger(settings, { mayBlock: true });
});

/** Few changed bodies are valid, so a sound one comes now and then. */
const bodies = (...samples) =>
  fc.noBias(
    fc.oneof(
      { weight: 9, arbitrary: withValuesChanged(samples) },
      { weight: 1, arbitrary: fc.constantFrom(...samples) },
    ),
  );

/** A query string has only text, and a list where a name is repeated. */
function queries(...samples) {
  const asText = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
  const asQuery = (body) =>
    Object.fromEntries(
      Object.entries(body ?? {}).map(([name, value]) => [
        name,
        Array.isArray(value) && value.length > 0 ? value.map(asText) : asText(value),
      ]),
    );
  const withTypos = withTextChanged(samples.map((each) => JSON.stringify(each))).map((json) => {
    try {
      return JSON.parse(json);
    } catch {
      return undefined;
    }
  });
  return fc.noBias(fc.oneof(bodies(...samples), withTypos.filter(Boolean))).map(asQuery);
}

async function decisionsOf(tenant, from = undefined, to = undefined) {
  await tenant.catchUp();
  const rows = await accessAt(tenant, [await tenant.store.log.head(tenant.name)], from, to);
  return rows.map((row) => row.slice(row.indexOf('|'))).sort();
}

describe('imports', () => {
  test('a damaged whole list, if it is taken, can be taken back', () => {
    const files = [
      table('user,group,space,role,to', [
        'ann,,app,read,2025-01-20',
        'bob,,app,write,',
        ',all,app,read,',
      ]),
      table('user,group', ['ann,team', 'cyd,team']),
      table('group,parent_group', ['team,all']),
    ];
    const damaged = fc.noBias(
      fc.oneof(
        ...files.map((file, n) => withBytesChanged([file]).map((bytes) => files.with(n, bytes))),
      ),
    );
    const by = { sender: 'hr', mayRead: true, tenants: null };
    return fuzz(damaged, 25, async (contents) => {
      const tenant = await codeTenant(ledger);
      for (const date of [2, 6]) await tenant.list(date, files);
      const answers = () => Promise.all([3, 5, 7, 25].map((date) => tenant.allowed(date)));
      const before = await answers();
      const parts = contents.map((each, n) => ({
        name: `${n}.csv`,
        read: () => [Buffer.from(each)],
      }));
      const { import: id } = await wholeOrNothing(tenant, ({ app, name }) =>
        app.get(FileImportService).importList(name, parts, { list: 'hr', asOf: day(4) }, by),
      );
      await mustWork(() => tenant.retract({ import: String(id) }));
      expect(await answers()).toEqual(before);
    });
  });

  test('a damaged mapping is saved only if it worked, and then reads the file in the same way', () => {
    const file = table('Wer,Stufe,Ab,Notiz', [
      'ann;bob,Viewer,03/02/2025,x',
      ',Editor,04/02/2025,y',
    ]);
    const mapping = {
      map: ['Wer=user', 'Stufe=role', 'Ab=from'],
      mapValue: ['role:Viewer=consumer', 'role:Editor=contributor'],
      set: ['space=crm'],
      ignoreColumn: ['Notiz'],
      fillDown: ['user'],
      dateOrder: 'dmy',
      spaceType: 'managed',
      tz: 'Europe/Oslo',
    };
    return fuzz(queries(mapping), 80, async (parameters) => {
      const tenant = ledger.tenant();
      const saved = () => ledger.app.get(SavedMappingsService).list(tenant.name);
      const { accepted } = await wholeOrNothing(tenant, () =>
        importSheet(tenant, file, { ...parameters, saveMapping: 'crm' }),
      ).catch(async (error) => {
        expect(await saved()).toEqual([]);
        throw error;
      });
      expect(await saved()).toMatchObject([{ name: 'crm' }]);
      await expect(
        importSheet(tenant, file, { mapping: 'crm', tz: undefined }),
      ).resolves.toMatchObject({
        accepted: 0,
        duplicates: accepted,
      });
    });
  });

  test('a damaged retraction takes back what it says, and nothing more when it is repeated', () => {
    const requests = queries(
      { positions: '6-7', reason: 'A slip', limit: '5' },
      { import: 'last', reason: 'A slip', dryRun: 'false' },
    );
    return fuzz(requests, 50, async (parameters) => {
      const tenant = ledger.tenant();
      await tenant.importFile(JSON.stringify(finance()));
      const run = () => ledger.app.get(RetractionService).run(tenant.name, parameters);
      const { retracted, dryRun, position } = await wholeOrNothing(tenant, run);
      const [first, last = first] = (parameters.positions ?? '1-7').split('-');
      expect(retracted).toBe(last - first + 1);
      expect(position).toBe(dryRun ? 7 : 7 + retracted);
      await expect(run()).resolves.toMatchObject({ position });
    });
  });
});

test('a damaged erasure takes the names out, and changes no decision', () => {
  const request = {
    user: 'cleo',
    reason: 'Request 114',
    dryRun: false,
    id: 'replace',
    also: ['Clee', 'CM'],
  };
  return fuzz(bodies(request), 40, async (body) => {
    const valid = await validateDto(EraseDto, body);
    const tenant = await ledger.tenantWith(finance());
    const before = await decisionsOf(tenant, valid.user, '?');
    const { user, dryRun } = await wholeOrNothing(tenant, ({ app, name }) =>
      app.get(ErasureService).erase(name, valid, 'dpo'),
    );
    expect(await decisionsOf(tenant, dryRun ? valid.user : user, '?')).toEqual(before);
    expect(/Cleo Marsh|cleo@/.test(await exportOf(tenant))).toBe(dryRun);
  });
});

test('a damaged webhook is refused, or is served without a failure', async () => {
  const request = {
    url: `http://${RECEIVER_HOST}/hook`,
    name: 'Alerts',
    format: 'slack',
    user: 'cleo',
    space: 'finance',
    action: 'app.open',
    direction: 'gained',
    privileged: false,
    correction: true,
    whenDue: true,
  };
  const tenant = await ledger.tenantWith(finance());
  const service = ledger.app.get(WebhookService);
  const received = [];
  receiveWith(tenant, (message) => void received.push(message));
  const addresses = withTextChanged([request.url]).map((url) => ({ url }));
  let date = 10;
  await fuzz(fc.noBias(fc.oneof(bodies(request), addresses)), 200, async (body) => {
    expect((await service.list(tenant.name)).items).toEqual([]);
    const { id, origin } = await service.create(
      tenant.name,
      await validateDto(CreateWebhookDto, body),
      'admin',
    );
    expect(new URL(origin).hostname).toBe(RECEIVER_HOST);
    const [time, until] = [date++, date++].map((n) =>
      new Date(Date.parse(day(10)) + n * 1000).toISOString(),
    );
    await tenant.record([
      event(time, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'], until }),
    ]);
    expect(await deliverRound(tenant)).toEqual([]);
    expect((await service.list(tenant.name)).items).toMatchObject([
      { id, status: 'ok', backlog: 0 },
    ]);
    await service.delete(tenant.name, id);
  });
  expect(received).not.toEqual([]);
});

describe('reviews', () => {
  let tenant, review, ids;
  beforeEach(async () => {
    tenant = await ledger.tenantWith(company());
    review = await startReview(tenant);
    ids = (await review.items()).flatMap(({ id, user }) =>
      ['cleo', 'dev'].includes(user) ? id : [],
    );
  });
  afterEach(async () => {
    await review.close();
    await expectUsable(tenant);
    const { bytes, keys } = await review.package();
    expect(verifyPackage(bytes, keys).review.id).toBe(review.id);
  });
  const changing = (work) => storingNothingIfRefused(tenant, work);

  test('a damaged start', () => {
    const request = {
      name: 'Q1',
      due: '2025-03-31',
      spaces: ['finance', 'sales'],
      at: day(5),
      tz: 'Europe/Oslo',
      reviewer: 'ada',
      deputy: 'ben',
    };
    return fuzz(bodies(request), 100, async (body) => {
      const valid = await validateDto(StartReviewDto, body);
      const id = await changing(() =>
        tenant.app.get(ReviewsService).start(tenant.name, valid, ADMIN),
      );
      await mustWork(async () => {
        await tenant.catchUp();
        const { name, totals } = await reviewOf(tenant, id).show();
        expect([name, totals.items]).toEqual([
          body.name,
          (await reviewOf(tenant, id).items()).length,
        ]);
      });
    });
  });

  test('damaged decisions', () => {
    const request = ids.map((item, n) => ({
      item,
      decision: n % 2 ? 'keep' : 'revoke',
      reason: 'Checked',
    }));
    return fuzz(bodies(request), 150, async (body) => {
      await changing(() => review.decide(new DecisionsPipe().transform(body)));
      await tenant.catchUp();
      const items = await review.items();
      for (const { item, decision, reason } of body)
        expect(items.find(({ id }) => id === item)).toMatchObject({
          decision,
          reason: reason?.trim() || null,
        });
    });
  });

  test('a damaged reassignment', () => {
    const requests = ['ben', 'root'].map((reviewer) => ({
      items: ids,
      reviewer,
      reason: 'On leave',
    }));
    return fuzz(bodies(...requests), 100, async (body) => {
      await changing(async () => review.reassign(await validateDto(ReassignDto, body)));
      await tenant.catchUp();
      const moved = (await review.items()).filter(({ id }) => body.items.includes(id));
      expect(moved.map(({ reviewer }) => reviewer)).toEqual(
        [...new Set(body.items)].map(() => body.reviewer),
      );
    });
  });

  /** The first item is to be kept, and the second revoked. Damage may lose a row, but must not turn one. */
  async function submit(bytes) {
    await review.decide(ids.map((item) => ({ item, decision: 'keep', reason: 'Before' })));
    const { recorded } = await changing(() => review.submit(bytes));
    await tenant.catchUp();
    const changed = (await review.items()).filter(
      ({ decision, reason }) => decision && reason !== 'Before',
    );
    expect(changed).toHaveLength(recorded);
    for (const { id, decision } of changed)
      expect(decision).toBe(['keep', 'revoke'][ids.indexOf(id)]);
  }

  test('a damaged table of decisions', () => {
    const rows = [`${ids[0]},keep,Needed,cleo`, `${ids[1]},revoke,"Left, in May",dev`];
    return fuzz(withBytesChanged([table('Item,Decision,Reason,User id', rows)]), 150, submit);
  });

  test('a damaged workbook of decisions', async () => {
    const path = 'xl/worksheets/sheet1.xml';
    const parts = unzipSync(await review.workbook());
    const filled = strFromU8(parts[path]).replace(/<row r="(\d+)".*?<\/row>/g, (row, n) => {
      const decision = ['keep', 'revoke'][ids.findIndex((id) => row.includes(`>${id}<`))];
      const cell = `<c r="E${n}" t="inlineStr"><is><t>${decision}</t></is></c>`;
      return decision ? row.replace(/<c r="D.*?<\/c>/, (before) => before + cell) : row;
    });
    const zipped = (sheet) => zipSync({ ...parts, [path]: sheet });
    const sound = zipped(strToU8(filled));
    expect(await review.submit(sound)).toMatchObject({ recorded: 2 });
    const damaged = fc.oneof(withBytesChanged([sound]), withBytesChanged([filled]).map(zipped));
    await fuzz(fc.noBias(damaged), 12, submit);
  });
});

test('a damaged roster never lets a leaver vanish from the report', async () => {
  const tenant = await ledger.tenantWith(company());
  const roster = table('Work Email,Name,Termination Date,Status', [
    'ada@example.com,Ada Brandt,,Active',
    'cleo@example.com,Cleo Marsh,2025-01-09,Terminated',
  ]);
  await fuzz(withBytesChanged([roster]), 200, async (bytes) => {
    const request = { parameters: { at: day(20), tz: 'UTC' }, roster: bytes, by: 'test' };
    const { content } = await tenant.app.get(ReportService).run(tenant.name, 'leavers', request);
    await mustWork(async () => {
      const { items } = JSON.parse(await text(content));
      // She shows as a leaver or as not on the roster, unless the damage took both her date and her status.
      const saysSheLeft = /^cleo.*(,2025-01-09,|,Terminated$)/m.test(String(bytes));
      if (saysSheLeft) expect(items.map(({ user }) => user)).toContain('cleo');
    });
  });
});
