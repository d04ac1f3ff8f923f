import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from '@whocould/ledger';
import { Webhook } from 'standardwebhooks';
import { day, event } from '../support/events';
import { eventually, startServer, whocould } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd } from '../support/scratch';
import { storedFile, storedNotes, unpack, variablesOf } from './stored-ledger';

/** Answers may gain fields. All that was in them must stay, with its value. */
export async function expectTheAnswers(server, { key, answers, refusals = [] }) {
  for (const [path, body] of Object.entries(answers))
    expect({ path, ...withoutNewCaveats(await server.request(path, { key }), body) }).toMatchObject(
      {
        path,
        status: 200,
        body,
      },
    );
  for (const refusal of refusals) {
    const { status, body } = await server.request(refusal.path, { key: refusal.key });
    expect({ ...refusal, status, code: body.code }).toEqual(refusal);
  }
}

export async function expectToOpenWhole(format, kind) {
  const settings = await unpack(format, kind);
  const notes = storedNotes(format, kind);
  const { published, answers } = notes;
  const env = variablesOf(settings);
  const receiver = await startReceiver();
  atTheEnd(receiver.close);
  const server = await startServer({ ...env, WHOCOULD_WEBHOOK_HOSTS: new URL(receiver.url).host });

  await expectTheAnswers(server, notes);
  expect(await whocould(['verify'], { env })).toMatchObject({ code: 0 });
  for (const { tenant } of answers['/v1/tenants'].items)
    expect((await server.tenant(tenant).post('rebuild', '')).body).toMatchObject({
      corrections: 0,
      feedRestarted: false,
    });
  await expectTheAnswers(server, notes);

  const store = await openStore(settings);
  expect([...(await (await store.openOutbox()).cursors('changes'))]).toEqual([['own', published]]);
  // The receiver that a stored webhook names has long gone.
  for (const webhook of await store.webhooks.listAll()) {
    await store.webhooks.remove(webhook.id);
    await store.webhooks.add({ ...webhook, url: receiver.url }, 1);
  }
  await store.close();

  const tenant = server.tenant('own');
  const exported = String(storedFile(format, `${kind}-export.ndjson`))
    .trim()
    .split('\n');
  const repeats = exported.map((line) => JSON.parse(line).event);
  const grant = { space: 'finance', user: 'cleo', roles: ['consumer'] };
  const { body: receipt } = await tenant.post('events', [
    ...repeats,
    event(20, 'role.granted', grant, { id: 'new' }),
  ]);
  expect(receipt).toMatchObject({ accepted: 1, duplicates: repeats.length });
  const after = { after: published, minPosition: receipt.position };
  expect((await tenant.get('changes', after)).body.items).toMatchObject([
    { user: 'cleo', gained: expect.arrayContaining(['app.open']) },
  ]);

  const saved = join(settings.data, 'saved');
  writeFileSync(saved, answers['/v1/tenants/own/checkpoint?'].note);
  expect(await whocould(['verify', '--checkpoint', saved], { env })).toMatchObject({ code: 0 });
  if (format !== 'format-1') await expectWorkToGoOn(server.tenant('hr'), notes, receiver);
  expect(await server.stop()).toBe(0);
}

/** The next month's list needs the stored mapping and list, and reaches the stored webhook and review. */
async function expectWorkToGoOn(tenant, { webhookSecret, review }, receiver) {
  const file = 'user,Recht\nada,Leser\nben,Leser\nfay,Leser\n';
  const { body } = await tenant.post('imports', file, {
    list: 'crm',
    asOf: day(60),
    mapping: 'crm',
  });
  expect(body.list).toMatchObject({ rows: 3, added: 0, removed: 1 });
  await eventually(() => expect(receiver.requests).toHaveLength(1));
  const [{ text, headers }] = receiver.requests;
  expect(new Webhook(webhookSecret).verify(text, headers)).toMatchObject({
    data: { user: 'eve', space: 'crm', lost: expect.arrayContaining(['app.open']) },
  });

  const decisions = [{ item: review.openItem, decision: 'keep' }];
  expect(
    await tenant.post(`reviews/${review.id}/decisions`, decisions, {}, { key: review.key }),
  ).toMatchObject({ status: 200, body: { recorded: 1 } });
  expect(
    (await tenant.post('retractions', '', { import: 2, reason: 'A test' })).body,
  ).toMatchObject({ import: 2, types: { 'list.taken': 1 } });
}

/** The summary of `why` ends with its caveats, and a later release may know of more. */
function withoutNewCaveats(response, stored) {
  const { summary, caveats = [] } = response.body;
  if (!Array.isArray(summary)) return response;
  const isNew = (text) =>
    caveats.some(({ message }) => message === text) && !stored.summary.includes(text);
  return {
    ...response,
    body: { ...response.body, summary: summary.filter((text) => !isNew(text)) },
  };
}
