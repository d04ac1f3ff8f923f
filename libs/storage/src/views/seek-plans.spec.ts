import { DatabaseSync } from '@photostructure/sqlite';
import { SQLITE } from '../../../database/src/dialect';
import { EventTable } from './event-table';
import { LabelTable } from './label-table';
import { RetractionTable } from './retraction-table';
import { UseTable } from './use-table';
import { VIEWS_SCHEMA } from './views-schema';

const IDENTITY = [{ source: 'hr', id: 'e1' }];
const USES = {
  upTo: 1,
  period: { from: 0, to: 1 },
  users: Array.from({ length: 50 }, (_, n) => `u${n}`),
};

test.each([
  ['labels_by_text', (session) => new LabelTable(session, 1).findByText('user', ['ada'])],
  ['events_by_id', (session) => new EventTable(session, 1).findByIdentities(IDENTITY)],
  ['retractions_by_id', (session) => new RetractionTable(session, 1).findByEvents(IDENTITY)],
  ['uses_by_user', (session) => new UseTable(session, 1).findLast(USES)],
])(
  "SQLite seeks in %s, and does not scan the tenant's rows for each value",
  async (index, find) => {
    const database = new DatabaseSync(':memory:');
    for (const migration of VIEWS_SCHEMA.migrations) database.exec(migration(SQLITE).join(';'));
    const explain = async (sql) => database.prepare(`explain query plan ${sql}`).all();
    expect(JSON.stringify(await find({ dialect: SQLITE, all: explain }))).toContain(
      `INDEX ${index}`,
    );
    database.close();
  },
);
