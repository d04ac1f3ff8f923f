import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectToOpenWhole, folderWithSigningKey, FORMATS, storedFile } from './stored-ledger';

test.each(FORMATS)('a SQLite ledger of %s opens whole', async (format) => {
  const data = folderWithSigningKey();
  for (const name of ['log.sqlite', 'views.sqlite', 'outbox.sqlite'])
    writeFileSync(join(data, name), storedFile(format, name));
  await expectToOpenWhole(format, 'sqlite', { data });
});
