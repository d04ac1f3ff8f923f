import fc from 'fast-check';
import { expectAnswersToAgree, expectViewAndFeedToAgree } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { dice, seeded, tangledHistory } from '../support/histories';

const steps = fc.array(
  fc.record({
    size: fc.constantFrom(1, 1, 1, 2, 7, 40),
    then: fc.constantFrom('project', 'project', 'project', 'project', 'wait', 'restart', 'rebuild'),
  }),
  { minLength: 1, maxLength: 12 },
);

async function deliver(store, tenant, events, plan) {
  for (let sent = 0, n = 0; sent < events.length; n++) {
    const { size, then } = plan[n % plan.length];
    const repeats = events.slice(Math.max(0, sent - 1), sent);
    const fresh = events.slice(sent, sent + size);
    sent += fresh.length;
    expect(await tenant.append([...repeats, ...fresh])).toEqual({
      accepted: fresh.length,
      duplicates: repeats.length,
      position: sent,
    });
    if (then === 'restart') tenant.projector = tenant.newProjector({ maxBatchEvents: 5 });
    // Rebuilding only early on keeps it from hiding the incremental path's mistakes.
    if (then === 'rebuild' && n < 3) await tenant.projector.rebuild(tenant.name);
    if (then !== 'wait') await tenant.projector.catchUp(tenant.name);
  }
  await tenant.projector.catchUp(tenant.name);
}

export function describeAgreement(getLedger, runs) {
  test('shuffled, repeated and late events give the answers of a naive replay', async () => {
    const ledger = getLedger();
    const property = fc.asyncProperty(
      tangledHistory,
      steps,
      fc.array(dice, { minLength: 3, maxLength: 3 }),
      async (events, plan, throws) => {
        const tenant = ledger.tenant();
        await deliver(ledger.store, tenant, events, plan);
        await expectViewAndFeedToAgree(tenant, events);
        expect(await verifyLedger(ledger.store, tenant.name, [])).toMatchObject({
          viewsTo: events.length,
        });
        for (const each of throws) {
          const atPosition = 1 + (each[6] % events.length);
          await expectAnswersToAgree(tenant, events, each);
          await expectAnswersToAgree(tenant, events, each, { atPosition });
        }
        expect(await tenant.projector.rebuild(tenant.name)).toEqual({
          position: events.length,
          corrections: 0,
          feedRestarted: false,
        });
        await expectAnswersToAgree(tenant, events, throws[0]);
      },
    );
    await fc.assert(property, seeded(runs));
  }, 3_600_000);
}
