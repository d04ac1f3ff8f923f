import { type Database, Statement } from '@whocould/database';
import { findHead } from '../log/tenant-table';
import { TileTable } from './tile-table';
import { MerkleTree } from './merkle-tree';

export interface SignedNote {
  readonly size: number;
  readonly note: string;
}

const NOTES_PER_READ = 1000;
const NO_SUCH_TENANT = -1;

const selectLast = new Statement(({ db }, { name }: { name: string }) =>
  db
    .selectFrom('notes')
    .select(['size', 'note'])
    .where('name', '=', name)
    .orderBy('size', 'desc')
    .limit(1),
);

const selectAfter = new Statement(({ db }, { name, size }: { name: string; size: number }) =>
  db
    .selectFrom('notes')
    .select(['size', 'note'])
    .where('name', '=', name)
    .where('size', '>', size)
    .orderBy('size')
    .limit(NOTES_PER_READ),
);

const selectNames = new Statement(({ db }) => db.selectFrom('notes').select('name').distinct());

const insert = new Statement(({ db }, { name, size, note }: SignedNote & { name: string }) =>
  db
    .insertInto('notes')
    .values({ name, size, note })
    .onConflict((conflict) => conflict.doNothing()),
);

/** Each tenant's Merkle tree and its signed checkpoints. */
export class TreeStore {
  constructor(private readonly database: Database) {}

  read<T>(tenant: string, work: (tree: MerkleTree) => Promise<T>): Promise<T> {
    return this.database.read(async (session) => {
      const head = await findHead(session, tenant);
      return work(new MerkleTree(new TileTable(session, head?.tenant ?? NO_SUCH_TENANT)));
    });
  }

  lastNote(name: string): Promise<SignedNote | undefined> {
    return this.database.read((session) => selectLast.first(session, { name }));
  }

  async *notes(name: string): AsyncGenerator<SignedNote> {
    for (let size = -1; ;) {
      const notes = await this.database.read((session) => selectAfter.all(session, { name, size }));
      yield* notes;
      const last = notes[NOTES_PER_READ - 1];
      if (!last) return;
      size = last.size;
    }
  }

  async tenantsWithNotes(): Promise<string[]> {
    return (await this.database.read((session) => selectNames.all(session, {}))).map(
      ({ name }) => name,
    );
  }

  addNote(name: string, note: SignedNote): Promise<void> {
    return this.database.write('notes', (session) => insert.run(session, { name, ...note }));
  }
}
