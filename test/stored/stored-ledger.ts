import { createPrivateKey } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { openStore } from '@whocould/ledger';
import { event } from '../support/events';
import { startServer, whocould } from '../support/processes';
import { scratchFolder } from '../support/scratch';

export const LEDGERS = join(__dirname, '../fixtures/ledgers');
export const FORMATS = readdirSync(LEDGERS).filter((name) => name.startsWith('format-'));
const ED25519_KEY_PREFIX = '302e020100300506032b657004220420';

export const storedFile = (format, name) =>
  gunzipSync(readFileSync(join(LEDGERS, format, `${name}.gz`)));

/** A data folder with the signing key of every stored ledger, which is no secret: 32 zero bytes. */
export function folderWithSigningKey() {
  const folder = scratchFolder();
  const key = Buffer.from(ED25519_KEY_PREFIX + '00'.repeat(32), 'hex');
  const pem = createPrivateKey({ key, format: 'der', type: 'pkcs8' }).export({
    format: 'pem',
    type: 'pkcs8',
  });
  writeFileSync(join(folder, 'signing-key.pem'), pem);
  return folder;
}

export const variablesOf = ({ data, databaseUrl = '' }) => ({
  WHOCOULD_DATA: data,
  WHOCOULD_DATABASE_URL: databaseUrl,
});

/** Answers may gain fields. All that was in them must stay, with its value. */
export async function expectToOpenWhole(format, kind, settings) {
  const { key, published, answers } = JSON.parse(
    readFileSync(join(LEDGERS, format, `${kind}.json`), 'utf8'),
  );
  const env = variablesOf(settings);
  const cwd = scratchFolder();
  const server = await startServer(env);
  async function expectTheAnswers() {
    for (const [path, body] of Object.entries(answers))
      expect({
        path,
        ...withoutNewCaveats(await server.request(path, { key }), body),
      }).toMatchObject({
        path,
        status: 200,
        body,
      });
  }
  const rebuild = async (name) => (await server.tenant(name).post('rebuild', '')).body;

  await expectTheAnswers();
  expect(await whocould(['verify'], { env })).toMatchObject({ code: 0 });
  for (const name of ['own', 'qlik'])
    expect(await rebuild(name)).toMatchObject({ corrections: 0, feedRestarted: false });
  await expectTheAnswers();

  const store = await openStore(settings);
  expect([...(await (await store.openOutbox()).cursors('changes'))]).toEqual([['own', published]]);
  await store.close();

  const tenant = server.tenant('own');
  const grant = { space: 'finance', user: 'cleo', roles: ['consumer'] };
  const { position } = (
    await tenant.post('events', event(20, 'role.granted', grant, { id: 'new' }))
  ).body;
  const { items } = (await tenant.get('changes', { after: published, minPosition: position })).body;
  expect(items).toMatchObject([{ user: 'cleo', gained: expect.arrayContaining(['app.open']) }]);

  const { note, publicKey } = answers['/v1/tenants/own/checkpoint?'];
  const restored = folderWithSigningKey();
  writeFileSync(join(cwd, 'saved'), note);
  for (const name of ['pack.json', 'export.ndjson'])
    writeFileSync(join(cwd, name), storedFile(format, `${kind}-${name}`));
  for (const [args, variables] of [
    [['verify', '--checkpoint', 'saved'], env],
    [['verify', 'pack.json', '--key', publicKey], {}],
    [['import', 'export.ndjson', '--tenant', 'own', '--data', restored], {}],
    [['verify', '--data', restored, '--checkpoint', 'saved', '--key', publicKey], {}],
  ])
    expect(await whocould(args, { env: variables, cwd })).toMatchObject({ code: 0 });
  expect(await server.stop()).toBe(0);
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
