import { isDeepStrictEqual } from 'node:util';
import {
  decideAlike,
  differences,
  type EntityKey,
  type LedgerError,
  type Position,
  quoted,
  type Standing,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { policiesEverInForce } from '@whocould/policy';
import {
  assertNotNewer,
  decodeStanding,
  Projector,
  Timelines,
  toldByFeed,
} from '@whocould/projection';
import {
  DERIVED,
  type DerivedTable,
  type Store,
  type TenantViews,
  usablePosition,
} from '@whocould/storage';
import { withScratchStore } from '../scratch-store';
import { tampered } from '../tampered';

const [ENTITIES_PER_READ, POSITIONS_PER_READ] = [200, 10_000];
const FAR = Number.MAX_SAFE_INTEGER;

type Row = Record<string, unknown>;

/** Projects the log afresh in a temporary folder, and compares every row. Returns how far the views have come. */
export function verifyViews(
  store: Store,
  catalog: EventCatalog,
  tenant: string,
): Promise<Position> {
  return store.views.read(tenant, async (actual) => {
    assertNotNewer(tenant, actual?.checkpoint.projector ?? 0);
    const position = actual ? usablePosition(actual.checkpoint) : 0;
    if (!actual || position === 0) return 0;
    const head = await store.log.head(tenant);
    if (position > head)
      throw tampered(`Position ${head + 1} is missing: the views have reached ${position}.`);
    await withScratchStore(catalog.parser, async ({ views }) => {
      const projector = new Projector({ log: store.log, views }, catalog);
      while ((await projector.advance(tenant, position)) < position);
      await views.read(
        tenant,
        async (expected) => expected && new Comparison(actual, expected).run(),
      );
    });
    return position;
  });
}

class Comparison {
  constructor(
    private readonly actual: TenantViews,
    private readonly expected: TenantViews,
  ) {}

  async run(): Promise<void> {
    const { position, start, baseline } = this.expected.checkpoint;
    const entities = await this.expected.entities.nextKey();
    for (const table of Object.keys(DERIVED) as DerivedTable[]) {
      const ranges =
        DERIVED[table][0] === 'position'
          ? rangesTo(position, POSITIONS_PER_READ)
          : rangesTo(entities, ENTITIES_PER_READ);
      for (const [from, to] of ranges) await this.compare(table, from, to);
    }
    if (start !== this.actual.checkpoint.start || baseline !== this.actual.checkpoint.baseline)
      throw differs('the beginning of the record');
    await this.compareFeed(entities);
  }

  private async compare(table: DerivedTable, from: number, to: number): Promise<void> {
    const [found, wanted] = [
      await rowsOf(this.actual, table, from, to),
      await rowsOf(this.expected, table, from, to),
    ];
    for (let index = 0; index < Math.max(found.length, wanted.length); index++) {
      if (isDeepStrictEqual(found[index], wanted[index])) continue;
      // Where a row is missing or added, the two at this place differ in their keys, and the lesser is the one.
      const [row = {}] = [found[index], wanted[index]]
        .filter((each) => each !== undefined)
        .sort(
          (a, b) =>
            DERIVED[table].map((column) => Number(a[column]) - Number(b[column])).find(Boolean) ??
            0,
        );
      throw differs(
        table === 'access'
          ? `the access of ${await this.pairIn(row)}`
          : `${table}, at ${await this.placeOf(row)}`,
      );
    }
  }

  /** The feed's items depend on how events were batched, but must add up to the view. */
  private async compareFeed(entities: number): Promise<void> {
    const policies = policiesEverInForce(await this.expected.facts.adoptions(0, FAR));
    const bodies = new Map(
      (await this.actual.standings.from(0)).map(({ key, body }) => [key, body]),
    );
    const standingOf = (key: number | undefined): Standing | undefined => {
      const body = key === undefined ? undefined : bodies.get(key);
      return body === undefined ? undefined : decodeStanding(body, policies);
    };
    for (let first = 0; first < entities; first += ENTITIES_PER_READ) {
      const users = Array.from({ length: ENTITIES_PER_READ }, (_, n) => first + n);
      const [told, held] = [await toldByFeed(this.actual, users), new Timelines()];
      for (const row of await this.actual.rowsOf('access', first, first + ENTITIES_PER_READ))
        held.of(row).push({ ...row, value: row.standing });
      for (const user of users) {
        for (const space of new Set([...told.ofUser(user).keys(), ...held.ofUser(user).keys()])) {
          const changes = differences(told.of({ user, space }), held.of({ user, space }));
          if (
            changes.every(({ before, after }) => decideAlike(standingOf(before), standingOf(after)))
          )
            continue;
          throw differs(`the feed of ${await this.pairIn({ user, space })}`);
        }
      }
    }
  }

  private async pairIn({ user, space }: Row): Promise<string> {
    return `${await this.nameOf(user)} in ${await this.nameOf(space)}`;
  }

  private async placeOf({ entity, key = entity, position }: Row): Promise<string> {
    const parts = [
      key !== undefined && (await this.nameOf(key)),
      typeof position === 'number' && `position ${position}`,
    ];
    return parts.filter(Boolean).join(', ');
  }

  private async nameOf(key: unknown): Promise<string> {
    const [entity] = await this.expected.entities.withKeys([key as EntityKey]);
    return entity ? `the ${entity.kind} ${quoted(entity.id)}` : 'something that no event names';
  }
}

/** Standings are numbered as they come up, so they are compared by their content. */
async function rowsOf(
  views: TenantViews,
  table: DerivedTable,
  from: number,
  to: number,
): Promise<Row[]> {
  const rows: Row[] = await views.rowsOf(table, from, to);
  const keys = new Set(table === 'access' ? rows.map(({ standing }) => standing as number) : []);
  const bodies = new Map<unknown, string>(
    (await views.standings.withKeys([...keys])).map(({ key, body }) => [key, body]),
  );
  return rows.map((row) => ({ ...row, tenant: 0, standing: bodies.get(row.standing) }));
}

/** The first and the last are open, so that no added row escapes. */
function* rangesTo(end: number, step: number): Generator<[number, number]> {
  for (let from = 0; from <= end; from += step)
    yield [from === 0 ? -FAR : from, from + step > end ? FAR : from + step];
}

function differs(where: string): LedgerError {
  return tampered(
    `The views differ from the log in ${where}. The log is sound, so run \`whocould rebuild\`, or drop the views.`,
  );
}
