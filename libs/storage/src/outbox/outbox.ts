import { type Database, type DatabaseSchema, Statement, type Tables } from '@whocould/database';

export const OUTBOX_SCHEMA: DatabaseSchema = {
  part: 'cursors',
  migrations: [
    () => [
      `create table published (
        destination text not null,
        name text not null,
        cursor text not null,
        primary key (destination, name)
      )`,
    ],
  ],
};

type Row = Tables['published'];

const selectAll = new Statement(({ db }, { destination }: Pick<Row, 'destination'>) =>
  db.selectFrom('published').select(['name', 'cursor']).where('destination', '=', destination),
);

const selectOne = new Statement(({ db }, { destination, name }: Omit<Row, 'cursor'>) =>
  db
    .selectFrom('published')
    .select('cursor')
    .where('destination', '=', destination)
    .where('name', '=', name),
);

const save = new Statement(({ db }, { destination, name, cursor }: Row) =>
  db
    .insertInto('published')
    .values({ destination, name, cursor })
    .onConflict((conflict) => conflict.columns(['destination', 'name']).doUpdateSet({ cursor })),
);

/** How far each tenant's feed has been sent to each destination. */
export class Outbox {
  constructor(private readonly database: Database) {}

  async cursors(destination: string): Promise<Map<string, string>> {
    const rows = await this.database.read((session) => selectAll.all(session, { destination }));
    return new Map(rows.map(({ name, cursor }) => [name, cursor]));
  }

  /**
   * Calls `send` with the stored cursor and saves the one it returns, under the tenant's lock. So there is one
   * publisher at a time without leader election. Fails with `store-busy` while another holds the lock.
   */
  advance(
    destination: string,
    name: string,
    send: (cursor: string | undefined) => Promise<string>,
  ): Promise<void> {
    return this.database.write(
      `outbox ${name}`,
      async (session) => {
        const cursor = await send((await selectOne.first(session, { destination, name }))?.cursor);
        await save.run(session, { destination, name, cursor });
      },
      { failIfLocked: true },
    );
  }
}
