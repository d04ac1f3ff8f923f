import { Statement } from '@whocould/database';
import type { EntityKey, Position } from '@whocould/domain';
import { sql } from 'kysely';
import { ViewTable } from './view-table';

const upsert = new Statement(
  (dialect, args: { tenant: number; position: number; tuples: number[][] }) => {
    const given = dialect.select(args.tuples, { space: 'bigint' });
    const query = sql`insert into space_versions (tenant, space, position)
    select cast(${args.tenant} as bigint), space, cast(${args.position} as bigint) from (${given}) as given
    where true on conflict (tenant, space) do update set position = excluded.position`;
    return { compile: () => query.compile(dialect.db) };
  },
);

const select = new Statement(({ db }, args: { tenant: number; space: number }) =>
  db
    .selectFrom('space_versions')
    .select('position')
    .where('tenant', '=', args.tenant)
    .where('space', '=', args.space),
);

/** The position at which each space's access rows last changed, so that readers can keep them in memory. */
export class SpaceVersionTable extends ViewTable {
  async save(spaces: ReadonlySet<EntityKey>, position: Position): Promise<void> {
    if (spaces.size === 0) return;
    const tuples = [...spaces].map((space) => [space]);
    await upsert.run(this.session, { tenant: this.tenant, position, tuples });
  }

  async find(space: EntityKey): Promise<Position> {
    return (await select.first(this.session, { tenant: this.tenant, space }))?.position ?? 0;
  }
}
