import assert from 'node:assert/strict';
import { readSettings } from '../../../dist/libs/config/src/index.js';
import { createLedgerContext, openStore } from '../../../dist/libs/ledger/src/index.js';
import { QuestionsService } from '../../../dist/libs/queries/src/index.js';
import { inTurns, median, record, shown } from '../figures.mjs';
import { installPeers } from '../peers/install.mjs';
import { intervalsOf } from '../peers/intervals.mjs';

/** Microseconds for each call, over a second of questions that go on where the last round stopped. */
function timing(questions, answer) {
  let next = 0;
  return async () => {
    const began = performance.now();
    const first = next;
    while (performance.now() - began < 1000) await answer(questions[next++ % questions.length]);
    return (1000 * (performance.now() - began)) / (next - first);
  };
}

export async function measure({ small }) {
  installPeers();
  const intervals = intervalsOf(small);
  const types = new Map(intervals.spaces.map(({ space, type }) => [space, type]));
  const licences = new Map(intervals.seats.present.map(({ person, licence }) => [person, licence]));
  const settings = readSettings({ data: await small.ledger() }, {});
  const store = await openStore(settings);
  const ledger = (await createLedgerContext({ settings, store })).get(QuestionsService);
  const check = (question) => ledger.ask('default', 'check', question);
  const questions = small.questions(100_000);

  const casbin = await import('../peers/casbin.mjs');
  // With the number of answers to compare first, and the aim. The role graph holds only the present, in memory.
  for (const [name, start, compared, aim] of [
    ['Casbin with a line of policy for each right', casbin.startCasbinWithPolicy, 200, 50],
    ['Casbin as a role graph', casbin.startCasbinAsGraph, 5000],
    ['SpiceDB', (await import('../peers/spicedb.mjs')).startSpiceDb, 2000, 50],
  ]) {
    const peer = await start(intervals);
    const allows = (asked) => peer.allows(asked, types.get(asked.space), licences.get(asked.user));
    const decisions = new Set();
    for (const question of small.questions(compared, 3)) {
      const { decision } = await check({ ...question, at: undefined });
      assert.equal(await allows(question), decision === 'allow', JSON.stringify(question));
      decisions.add(decision);
    }
    assert(decisions.has('allow') && decisions.has('deny'));
    const rounds = await inTurns(5, timing(questions, check), timing(questions, allows));
    const [own, theirs] = rounds.map(median);
    const figure = `${shown(own)} µs: ${shown(theirs / own)} times as fast as its ${shown(theirs)} µs`;
    record(
      `Past check in process, beside ${name}`,
      figure,
      aim && `${aim} times`,
      theirs >= aim * own,
    );
    peer.close();
  }
  await store.close();
}
