import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf, openLedger } from '../support/ledger';
import { newTenant } from '../support/scratch';

const entry = (id, content = id, source = 'src') => ({
  source,
  id,
  event: JSON.stringify({ source, id, content, type: 't' }),
});
const idsOf = (entries) => entries.map(({ event }) => JSON.parse(event).id);

export function describeLog(getLedger) {
  describe('the log', () => {
    let log, tenant;
    beforeEach(() => ([log, tenant] = [getLedger().store.log, newTenant()]));

    test('numbers entries from 1 for each tenant, and gives them back as written', async () => {
      const odd = entry("o'b;-- $1 ? \\ 李", 'tab\t"quote" \u2028 😀');
      await log.append(newTenant(), [[entry('a')]]);
      expect(await log.append(tenant, [[entry('a'), odd], [entry('c')]])).toEqual({
        accepted: 3,
        duplicates: 0,
        position: 3,
      });
      expect(await log.read(tenant, 1, 1)).toMatchObject([{ position: 2, event: odd.event }]);
      expect(idsOf(await log.read(tenant, 2, 10))).toEqual(['c']);
      expect(idsOf(await log.pick(tenant, [3, 1]))).toEqual(['a', 'c']);
      expect(await log.read(tenant, 3, 10)).toEqual([]);
      expect(await log.heads()).toContainEqual({ name: tenant, position: 3 });
    });

    test('counts repeats, in one chunk, across chunks and across appends, whatever the key order', async () => {
      const reordered = {
        ...entry('a'),
        event: '{ "content": "a", "id": "a", "source": "src", "type": "t" }',
      };
      expect(await log.append(tenant, [[entry('a'), entry('a')], [reordered]])).toEqual({
        accepted: 1,
        duplicates: 2,
        position: 1,
      });
      expect(await log.append(tenant, [[reordered, entry('a', 'a', 'other'), entry('A')]])).toEqual(
        { accepted: 2, duplicates: 1, position: 3 },
      );
    });

    test('refuses an id with other content, and stores none of the batch', async () => {
      await log.append(tenant, [[entry('a')]]);
      const error = await failureOf(
        log.append(tenant, [[entry('b')], [{ ...entry('a', 'changed'), index: 1 }]]),
      );
      expect(error).toMatchObject({
        code: 'event-conflict',
        details: { errors: [{ index: 1, field: 'id' }] },
      });
      expect(error.details.errors[0].message).toContain('position 1');
      expect(await log.append(tenant, [[entry('b')]])).toEqual({
        accepted: 1,
        duplicates: 0,
        position: 2,
      });
    });

    test('stores nothing, not even the tenant, when the source fails midway', async () => {
      async function* broken() {
        yield [entry('a')];
        throw new Error('broke off');
      }
      await expect(log.append(tenant, broken())).rejects.toThrow('broke off');
      await log.append(tenant, [[]]);
      expect((await log.heads()).map(({ name }) => name)).not.toContain(tenant);
    });

    test('leaves no gap and no double under rival writers', async () => {
      const rival = (await openLedger(getLedger().settings)).store.log;
      const appends = Array.from({ length: 20 }, (_, n) =>
        [log, rival][n % 2].append(tenant, [[entry(`own ${n}`), entry('shared')]]),
      );
      const receipts = await Promise.all(appends);
      const entries = await rival.read(tenant, 0, 100);
      expect(receipts.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(21);
      expect(entries.map(({ position }) => position)).toEqual(
        Array.from({ length: 21 }, (_, n) => n + 1),
      );
      expect(new Set(idsOf(entries)).size).toBe(21);
    });

    test('answers appends that are sent together as if each had come alone', async () => {
      const batches = [['a'], ['b', 'a'], ['c'], ['d'], ['c', 'e'], ['f']].map((ids) =>
        ids.map((id) => entry(id)),
      );
      batches[3].push(entry('a', 'other content'));
      const senders = ['x', 'x', 'x', 'x', 'x', 'y'];
      const outcomes = await Promise.all(
        batches.map((batch, n) =>
          log.append(tenant, [batch], senders[n]).catch(({ code }) => code),
        ),
      );
      expect(outcomes).toEqual([
        { accepted: 1, duplicates: 0, position: 1 },
        { accepted: 1, duplicates: 1, position: 2 },
        { accepted: 1, duplicates: 0, position: 3 },
        'event-conflict',
        { accepted: 1, duplicates: 1, position: 4 },
        { accepted: 1, duplicates: 0, position: 5 },
      ]);
      expect(idsOf(await log.read(tenant, 0, 10))).toEqual(['a', 'b', 'c', 'e', 'f']);
      expect(await getLedger().store.trail.findSenders(tenant, [4, 5])).toEqual(['x', 'y']);
    });

    test('keeps recordedAt from going back with the clock, and finds positions by it', async () => {
      let now;
      const timed = (await openLedger(getLedger().settings, { clock: () => now })).store.log;
      for (now of [1000, 3000, 2000, 4000]) await timed.append(tenant, [[entry(`at ${now}`)]]);
      now = 9000;
      expect((await timed.read(tenant, 0, 9)).map(({ recordedAt }) => recordedAt)).toEqual([
        1000, 3000, 3000, 4000,
      ]);
      const positions = [999, 1000, 2999, 3000, 5000].map((time) => timed.positionAt(tenant, time));
      expect(await Promise.all(positions)).toEqual([0, 1, 1, 3, 4]);
    });

    test('counts an append that is under way toward what was known then', async () => {
      let asked;
      async function* slow() {
        yield [entry('a')];
        asked = log.positionAt(tenant, Date.now());
        await sleep(50);
      }
      await log.append(tenant, slow());
      expect(await asked).toBe(1);
    });
  });
}
