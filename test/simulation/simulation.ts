import fc from 'fast-check';
import { dice, seeded, tangledHistory } from '../support/histories';
import { FAULTS, installSaboteur } from './saboteur';
import { World } from './world';

const { constant, constantFrom, nat, record } = fc;

const pick = record({ isRepeat: constantFrom(false, false, false, true), index: nat(5) });
const batch = fc.array(pick, { minLength: 1, maxLength: 4 });
const deed = fc.oneof(
  ...[
    [8, { verb: constant('send'), batches: fc.array(batch, { minLength: 1, maxLength: 3 }) }],
    [8, { verb: constant('project') }],
    [1, { verb: constant('rebuild') }],
    [3, { verb: constant('consume'), limit: fc.integer({ min: 1, max: 30 }) }],
    [1, { verb: constant('ask'), dice }],
    [1, { verb: constant('erase'), index: nat(50) }],
  ].map(([weight, fields]) => ({ weight, arbitrary: record(fields) })),
);
const fault = fc.oneof(
  ...FAULTS.map((kind) => {
    const countsWrites = kind === 'crash' || kind === 'failed-write';
    return record({
      kind: constant(kind),
      after: countsWrites ? nat(10) : constantFrom(0, 0, 0, 1),
    });
  }),
);
const step = fc.noBias(record({ on: nat(1), deed, fault: fc.option(fault, { freq: 3 }) }));
const steps = fc.noBias(fc.array(step, { maxLength: 80, size: 'max' }));

/** Seeded faults on the real ingest and projector code. A failure prints its seed and its steps. */
export function describeSimulation(makeSettings, runs) {
  test('repeats, reordering, crashes, failed commits, rebuilds and erasures lose and change nothing', async () => {
    const settings = await makeSettings();
    const saboteur = installSaboteur();
    let erasures = 0;
    const property = fc.asyncProperty(tangledHistory, steps, dice, async (events, plan, throws) => {
      const world = new World(settings, events);
      try {
        for (const { on, deed, fault } of plan) {
          const instance = await world.instance(on);
          if (await saboteur.during(fault, () => world[deed.verb](instance, deed)))
            await world.lose(on);
        }
        await world.settle(throws);
        erasures += world.erasing.length;
      } finally {
        for (const n of [0, 1]) await world.lose(n);
      }
    });
    await fc.assert(property, seeded(runs)).finally(saboteur.remove);
    expect(FAULTS.filter((kind) => saboteur.struck[kind] === 0)).toEqual([]);
    expect(erasures).toBeGreaterThan(0);
  }, 3_600_000);
}
