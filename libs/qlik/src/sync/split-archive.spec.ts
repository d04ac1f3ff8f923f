import { splitArchive } from './split-archive';

async function split(text, size) {
  const bytes = Buffer.from(text);
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size, (n + 1) * size),
  );
  const items = [];
  for await (const texts of splitArchive(pieces))
    items.push(...texts.map((each) => JSON.parse(each)));
  return items;
}

const ITEMS = [{ text: 'ø}]"\\' }, { data: [[{ deep: [] }]] }, {}];
const DAY = JSON.stringify({ links: { self: { href: '[' } }, data: ITEMS }, null, 1);

test.each([1, 2, 7, 1000])('items come out whole from pieces of %i bytes', async (size) => {
  expect(await split(DAY, size)).toEqual(ITEMS);
  expect(await split('{}', size)).toEqual([]);
});

test('a day that is cut short anywhere, or is not a page, is refused', async () => {
  for (let length = 0; length < DAY.length; length++)
    await expect(split(DAY.slice(0, length), 5)).rejects.toThrow('cut short');
  await expect(split('[{"a":1}]', 5)).rejects.toThrow('is not a page');
  await expect(split('<html>{}</html>', 5)).rejects.toThrow('is not a page');
  await expect(split('{"data":[{"a":1}, "b"]}', 5)).rejects.toThrow('is not an event');
});
