import { exportLog } from '@whocould/storage';
import { event, finance } from '../support/events';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';

async function exportOf({ store }, { name }) {
  let text = '';
  for await (const piece of exportLog(store.log, name, await store.log.head(name))) text += piece;
  return text;
}

export function describeExport(getLedger) {
  describe('an export', () => {
    let exported, lines;
    const restore = (tenant, text) =>
      getLedger().ingestor.ingestFile(tenant.name, () => [Buffer.from(text)]);

    beforeAll(async () => {
      let now = Date.UTC(2025, 5, 1);
      const source = await openLedger(embeddedSettings(), { clock: () => (now += 1001) });
      const tenant = source.tenant();
      const odd = {
        ...event(3, 'user.created', { user: 'zoë 😀', name: '\u2028"' }),
        id: 'odd',
        zeta: 1,
        alpha: true,
      };
      for (const each of [odd, ...finance()]) await tenant.append([each]);
      exported = await exportOf(source, tenant);
      lines = exported.split(/(?<=\n)/);
    });

    test('has one canonical entry a line', () => {
      expect(lines).toHaveLength(8);
      expect(lines[0]).toBe(
        '{"event":{"alpha":true,"data":{"name":"\u2028\\"","user":"zoë 😀"},"id":"odd","source":"test",' +
          '"specversion":"1.0","time":"2025-01-03T00:00:00.000Z","type":"user.created","zeta":1},' +
          '"position":1,"recordedAt":"2025-06-01T00:00:02.002Z"}\n',
      );
    });

    test('is restored byte for byte, also onto an earlier state of itself', async () => {
      const tenant = getLedger().tenant();
      await restore(tenant, lines.slice(0, 3).join(''));
      expect(await restore(tenant, exported)).toEqual({
        accepted: 5,
        duplicates: 3,
        position: 8,
        warnings: [expect.stringContaining('after position 3')],
      });
      expect(await exportOf(getLedger(), tenant)).toBe(exported);
      await tenant.projector.catchUp(tenant.name);
      expect(
        await tenant.ask('events', { knownAt: JSON.parse(lines[4]).recordedAt }),
      ).toMatchObject({ position: 5 });
      expect(await getLedger().store.trail.findLateRestore(tenant.name, 5, 0)).toMatchObject({
        after: 3,
      });
    });

    test('is refused by a tenant with another history', async () => {
      const tenant = await getLedger().tenantWith(finance().slice(0, 1));
      expect(await failureOf(restore(tenant, exported))).toMatchObject({ code: 'event-conflict' });
      expect(await getLedger().store.log.head(tenant.name)).toBe(1);
    });

    test.each([
      ['a missing line', 'position', () => lines.toSpliced(5, 1)],
      [
        'a time that goes back',
        'recordedAt',
        () => lines.with(5, lines[5].replace('2025-06-01', '2025-05-01')),
      ],
      [
        'a broken event',
        'event.data.space',
        () => lines.with(5, lines[5].replace('"space":"finance"', '"space":""')),
      ],
    ])('with %s stores nothing', async (_, field, damaged) => {
      const tenant = getLedger().tenant();
      expect((await failureOf(restore(tenant, damaged().join('')))).details.errors).toMatchObject([
        { line: 6, field },
      ]);
      expect(await getLedger().store.log.head(tenant.name)).toBe(0);
    });
  });
}
