import { type Database, Statement } from '@whocould/database';

const select = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('properties').select('value').where('name', '=', name),
);

const save = new Statement(({ db }, { name, value }: { name: string; value: string }) =>
  db
    .insertInto('properties')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value })),
);

/** Small values by name, such as how far a sync has come. */
export class PropertyStore {
  constructor(private readonly database: Database) {}

  async get(name: string): Promise<string | undefined> {
    return (await this.database.read((session) => select.first(session, { name })))?.value;
  }

  /** Changes a value atomically, also across processes. Returns the new value. */
  update(name: string, change: (value: string | undefined) => string): Promise<string> {
    return this.database.write('properties', async (session) => {
      const value = change((await select.first(session, { name }))?.value);
      await save.run(session, { name, value });
      return value;
    });
  }
}
