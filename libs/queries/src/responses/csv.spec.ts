import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { toCsvLine } from './csv';

test('a line is what csv-stringify writes when it guards against formulas', () => {
  const unit = fc.constantFrom(...Array.from('a1 é-=+@\t\r\n",;\'\uFF1D\uFF0B\uFF0D\uFF20'));
  const options = { escape_formulas: true, quoted_match: /[\r\n;\t]/ };
  fc.assert(
    fc.property(fc.array(fc.string({ unit, maxLength: 4 }), { minLength: 1 }), (cells) => {
      expect(toCsvLine(cells)).toBe(stringify([cells], options));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
