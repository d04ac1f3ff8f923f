import { text } from 'node:stream/consumers';
import { LedgerError } from '@whocould/domain';
import { exportLog } from '@whocould/storage';
import fc from 'fast-check';
import { verifyLedger } from '../support/audit';
import { seeded } from '../support/histories';

jest.setTimeout(Number(process.env.RUNS ?? 0) * 1000 + 120_000);

/** Each input is taken, or refused with a reason. Both must happen, or the inputs test too little. */
export async function fuzz(inputs, runs, read) {
  const outcomes = new Set();
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await read(input);
      outcomes.add('taken');
    } catch (error) {
      if (!(error instanceof LedgerError)) throw error;
      expect(error.code).not.toMatch(/^(internal|store-|views-)/);
      expect(error.message).toMatch(/\w+ \w+/);
      outcomes.add('refused');
    }
  });
  await fc.assert(property, seeded(runs));
  expect([...outcomes].sort()).toEqual(['refused', 'taken']);
}

/** A refusal stores nothing. */
export async function storingNothingIfRefused({ store, name }, work) {
  const head = await store.log.head(name);
  try {
    return await work();
  } catch (error) {
    if (error instanceof LedgerError) expect(await store.log.head(name)).toBe(head);
    throw error;
  }
}

/** Once an input is taken, an error of the ledger's is a fault, and must not pass for a refusal. */
export const mustWork = (work) => expect(work().then(() => 'worked')).resolves.toBe('worked');

/** What is stored can be projected, asked about, verified and restored. */
export async function expectUsable(tenant) {
  const { store, name } = tenant;
  const head = await store.log.head(name);
  if (head === 0) return;
  await mustWork(async () => {
    await tenant.catchUp();
    for (const question of ['changes', 'events', 'findings', 'policy']) await tenant.ask(question);
    await verifyLedger(store, name, []);
    await tenant.importFile(await text(exportLog(store.log, name, head)));
  });
}

export async function wholeOrNothing(tenant, work) {
  const outcome = await storingNothingIfRefused(tenant, () => work(tenant));
  await expectUsable(tenant);
  return outcome;
}
