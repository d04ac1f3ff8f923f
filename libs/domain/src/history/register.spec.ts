import fc from 'fast-check';
import { HELD, lastMomentAt } from '../facts/fact';
import { FOREVER } from '../time';
import { Register } from './register';

function registerOf(facts) {
  const register = new Register();
  for (const fact of facts) register.add(fact);
  return register;
}

const grant = (time, position, until = null) => ({ time, position, until, value: HELD, target: 2 });

test('the last write wins, in whatever order the facts arrive', () => {
  const property = fc.property(
    fc.array(fc.nat(30), { maxLength: 60 }),
    fc.nat(30),
    (times, asked) => {
      const facts = times.map((time, index) => grant(time, index + 1));
      const expected = facts
        .filter(({ time }) => time <= asked)
        .sort((a, b) => a.time - b.time)
        .at(-1);
      expect(registerOf(facts).at(lastMomentAt(asked))).toBe(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a fact matters until the next one', () => {
  const facts = [grant(1, 1), grant(5, 2)];
  expect(facts.map((fact) => registerOf(facts).validityOf(fact))).toEqual([
    { from: 1, to: 5 },
    { from: 5, to: FOREVER },
  ]);
});

test('the end of a short grant does not end an earlier open one', () => {
  const open = grant(1, 1);
  expect(registerOf([open, grant(2, 2, 4)]).unexpiredAt(lastMomentAt(9))).toBe(open);
});
