import { toBlindReceipt } from './blind-receipt';

test('a field that is not listed is left out, at any depth, and warnings are only counted', () => {
  const receipt = {
    accepted: 1,
    preview: ['cleo'],
    list: { rows: 2, gone: ['cleo'] },
    warnings: ['cleo', 'cleo'],
  };
  expect(toBlindReceipt(receipt)).toEqual({
    accepted: 1,
    list: { rows: 2 },
    warnings: [expect.stringMatching(/^This gave 2 warnings\.(?!.*cleo)/)],
  });
  expect([toBlindReceipt('cleo'), toBlindReceipt(['cleo'])]).toEqual([undefined, undefined]);
});
