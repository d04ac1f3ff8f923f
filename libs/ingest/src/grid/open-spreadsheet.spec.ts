import { encode } from 'iconv-lite';
import { openSpreadsheet } from './open-spreadsheet';

const roster = (names, encoding) =>
  encode(`Person;Last day\r\n${names.map((name) => `${name};31.03.2025\r\n`).join('')}`, encoding);

async function namesIn(bytes, options = {}) {
  const { sheets } = await openSpreadsheet([bytes], options, new Set());
  return sheets[0].rows.slice(1).map(({ cells }) => cells[0]);
}

test.each([
  ['windows-1252', ['Åsa']],
  ['windows-1252', ['Søren Ærø', 'Zoë O’Neil']],
  ['windows-1252', ['João Conceição', 'Iñaki Muñoz', 'Hélène Lefèvre', 'Jürgen Groß']],
  ['windows-1252', ['Þórður Guðmundsson', 'Jürgen Groß', 'Ásdís'], { encoding: 'windows-1252' }],
  ['windows-1250', ['Łukasz Wałęsa', 'Małgorzata Żak']],
  ['windows-1250', ['Jiří Dvořák', 'Tomáš Černý']],
  ['windows-1254', ['Ayşe Yılmaz', 'Çağrı Şahin']],
  ['windows-1251', ['Иван Петров', 'Мария Соколова', 'Алексей Кузнецов']],
  ['shift_jis', ['山田太郎', '佐藤さくら', '鈴木一郎']],
  ['gb18030', ['张伟', '王芳', '李娜', '刘洋', '陈静', '杨明']],
  ['euc-kr', ['김민수', '이서연', '박지훈', '최수진']],
])('reads a table of any columns in %s: %j', async (encoding, names, options = {}) => {
  expect(await namesIn(roster(names, encoding), options)).toEqual(names);
});

test.each([
  ['macintosh', ['André Müller']],
  ['cp850', ['Jürgen Groß', 'André']],
  ['gb18030', ['安国']],
])('asks where %s is not clear: %j', async (encoding, names) => {
  await expect(namesIn(roster(names, encoding))).rejects.toThrow(
    /Line 2 .* not clear.* --encoding/,
  );
});
