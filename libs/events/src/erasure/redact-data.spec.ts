import { MAX_TEXT_LENGTH } from '@whocould/validation';
import { ErasedPeople } from './erased-people';
import { redactData } from './redact-data';
import { TextDigests } from './text-digests';

const PSEUDONYM = 'erased-0123456789ab';

function erased(texts, pseudonym = PSEUDONYM) {
  const digests = new TextDigests('salt').of({ subjects: [], labels: [], ...texts });
  return { user: pseudonym, pseudonym, salt: 'salt', digests };
}

const people = new ErasedPeople([
  erased({ id: 'zoë', labels: ['Zoë Erased', 'z@example.com', 'Li'] }),
]);

test('a field that nobody has listed is searched', () => {
  expect(redactData({ novel: [{ note: 'Ask ZOË ERASED.' }] }, people)).toEqual({
    novel: [{ note: `Ask ${PSEUDONYM}.` }],
  });
});

test.each([
  ['zoe\u0308_erased.csv', '#.csv'],
  ['https://x.example/?mail=z%40example.com', 'https://x.example/?mail=#'],
  ['zoëtrope', 'zoëtrope'],
  ['li', '#'],
  ['Li Wei', 'Li Wei'],
])('%s becomes %s, and stays so', (text, wanted) => {
  const once = people.text(text);
  expect(once).toBe(wanted.replace('#', PSEUDONYM));
  expect(people.text(once)).toBe(once);
});

test('a text stays within its limit', () => {
  expect(people.text('zoë '.repeat(250))).toHaveLength(MAX_TEXT_LENGTH);
});

test('two erasures at once give what they gave in turn', () => {
  const first = erased({ labels: ['Ann Lee'] });
  const second = erased({ labels: ['Mary Ann Lee', 'Mary'] }, 'erased-ffffffffffff');
  const both = new ErasedPeople([first, second]);
  const text = 'For Mary Ann Lee';
  expect(both.text(text)).toBe(both.text(new ErasedPeople([first]).text(text)));
});
