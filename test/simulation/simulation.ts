import { hash } from 'node:crypto';
import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { dice, HORIZON, seeded, tangledHistory } from '../support/histories';
import { newTenant } from '../support/scratch';
import { RECEIVER_HOST } from '../support/webhooks';
import { Cluster } from './cluster';
import { Importers } from './importers';
import { Receiver } from './receiver';
import { Reviewers } from './reviewers';
import { FAULTS, installSaboteur } from './saboteur';
import { Senders } from './senders';

const ACTORS = [Senders, Importers, Reviewers, Receiver];
const MUST_HAPPEN = [...FAULTS, ...ACTORS.flatMap(({ covers }) => covers)];
/** How many histories may be added to a short run, until all of the above has happened. */
const MAX_FURTHER_HISTORIES = 60;
/** An erasure vacuums the whole store, so a store that kept growing would slow every later history. */
const HISTORIES_PER_STORE = 5;
const STORES_PER_THREADED_STORE = 10;

const fault = fc.oneof(
  ...FAULTS.map((kind) => ({
    // Starting an instance again is the dearest part of a history.
    weight: kind.startsWith('crash') ? 1 : 2,
    arbitrary: fc.record({
      kind: fc.constant(kind),
      after: ['crash', 'failed-write'].includes(kind)
        ? fc.oneof(fc.nat(3), fc.nat(10), fc.nat(30))
        : fc.constantFrom(0, 0, 0, 0, 1, 1, 2, 3),
    }),
  })),
);
const stepsOf = (deeds, maxLength) => {
  const deed = fc.oneof(...deeds.map(({ weight, arbitrary }) => ({ weight, arbitrary })));
  const step = fc.record({ instance: fc.nat(1), deed, fault: fc.option(fault, { freq: 2 }) });
  return fc.noBias(fc.array(step, { maxLength, size: 'max' }));
};
const history = fc.record({
  events: tangledHistory,
  steps: stepsOf(
    ACTORS.flatMap(({ deeds }) => deeds),
    80,
  ),
  /** These come once the clock has passed every date in the events. */
  laterSteps: stepsOf(Receiver.deeds, 3),
  dice,
});

async function play({ events, steps, laterSteps, dice }, cluster, saboteur, note) {
  cluster.now = Date.now();
  const senders = new Senders(newTenant(), note, events);
  const receiver = new Receiver(senders.name, note, { senders, cluster, saboteur });
  const actors = [
    senders,
    new Importers(newTenant(), note),
    new Reviewers(senders.name, note, senders),
    receiver,
  ];
  const tenantsOf = async ({ name }, numbers = [0, 1]) => {
    const tenants = [];
    for (const n of numbers) tenants.push((await cluster.instance(n)).tenant(name));
    return tenants;
  };
  const take = async ({ instance, deed, fault }) => {
    const actor = actors.find(({ constructor }) =>
      constructor.deeds.some(({ verb }) => verb === deed.verb),
    );
    const numbers = deed.needsBoth ? [instance, 1 - instance] : [instance];
    const tenants = await tenantsOf(actor, numbers);
    const work = () => actor[deed.verb](deed, ...tenants);
    if (await saboteur.during(fault, work, () => cluster.lose(numbers))) note(fault.kind);
  };

  try {
    for (const step of steps) await take(step);
    for (const actor of actors) await actor.settle(...(await tenantsOf(actor)));
    cluster.now = Date.parse(HORIZON);
    if (receiver.webhook) for (const step of laterSteps) await take(step);
    await receiver.settle(...(await tenantsOf(receiver)));
    for (const actor of actors) await actor.check(...(await tenantsOf(actor)), dice);
  } finally {
    const { store } = await cluster.instance(0);
    for (const { id } of await store.webhooks.listAll()) await store.webhooks.remove(id);
  }
}

/** Seeded faults on the real services. A failure prints its seed, its number and its steps. */
export function describeSimulation(makeSettings, runs, mustHappen = MUST_HAPPEN) {
  const { seed, numRuns, endOnFailure } = seeded(runs);
  const first = Number(process.env.FIRST ?? 0);

  test(
    'repeats, reordering, crashes and failed writes lose, double and change nothing',
    async () => {
      const saboteur = installSaboteur();
      const counts = new Map(MUST_HAPPEN.map((what) => [what, 0]));
      const note = (what) => counts.set(what, counts.get(what) + 1 || 1);
      const missing = () => mustHappen.filter((what) => counts.get(what) === 0);
      const discard = async (cluster) => {
        await cluster?.lose();
        if (cluster && !cluster.settings.databaseUrl)
          rmSync(cluster.settings.data, { recursive: true });
      };
      let cluster;
      let ran = 0;
      try {
        for (
          ;
          ran < numRuns || (missing().length > 0 && ran < numRuns + MAX_FURTHER_HISTORIES);
          ran++
        ) {
          const number = first + ran;
          if (!cluster || number % HISTORIES_PER_STORE === 0) {
            await discard(cluster);
            const settings = { ...(await makeSettings()), webhookHosts: [RECEIVER_HOST] };
            const store = Math.floor(number / HISTORIES_PER_STORE);
            cluster = new Cluster(settings, store % STORES_PER_THREADED_STORE === 0);
          }
          const property = fc.asyncProperty(history, (each) => play(each, cluster, saboteur, note));
          const ownSeed = hash('sha256', `${seed} ${number}`, 'buffer').readInt32BE();
          await fc.assert(property, { seed: ownSeed, numRuns: 1, endOnFailure }).catch((error) => {
            error.message = `To run it again, set SEED=${seed} FIRST=${number} RUNS=1.\n${error.message}`;
            throw error;
          });
        }
      } finally {
        saboteur.remove();
        await discard(cluster);
        const lines = [...counts].map(([what, count]) => `${String(count).padStart(8)}  ${what}\n`);
        if (process.env.RUNS)
          process.stderr.write(`${lines.join('')}${ran} histories of seed ${seed} passed.\n`);
      }
      expect(missing()).toEqual([]);
    },
    3_600_000 + numRuns * 5000,
  );
}
