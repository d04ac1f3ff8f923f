import { isDeepStrictEqual } from 'node:util';
import {
  haveSameDecisions,
  diffSpans,
  type EntityKey,
  type LedgerError,
  type Position,
  quote,
  type Standing,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { policiesEverInForce } from '@whocould/policy';
import {
  assertNotNewer,
  decodeStanding,
  ProjectorService,
  Timelines,
  replayFeed,
} from '@whocould/projection';
import {
  DERIVED_TABLE_KEYS,
  type DerivedTable,
  type Store,
  type TenantViews,
  usablePosition,
} from '@whocould/storage';
import { withScratchStore } from '../scratch-store';
import { tamperedError } from '../tampered';

const ENTITIES_PER_READ = 200;
const POSITIONS_PER_READ = 10_000;
const UNBOUNDED = Number.MAX_SAFE_INTEGER;

type Row = Record<string, unknown>;

/** Rebuilds the views in a temporary store and compares every row. Returns the position of the views. */
export function verifyViews(
  store: Store,
  catalog: EventCatalog,
  tenant: string,
): Promise<Position> {
  return store.views.read(tenant, async (actual) => {
    assertNotNewer(tenant, actual?.offset.projector ?? 0);
    const position = actual ? usablePosition(actual.offset) : 0;
    if (!actual || position === 0) return 0;
    // Views from before the last erasure cannot be compared, and the projector will build them again.
    if (actual.offset.lastErasure < (await store.log.lastErasure(tenant))) return 0;
    // Nor can those that are in the middle of a batch.
    if (actual.offset.paused) return 0;
    const head = await store.log.head(tenant);
    if (position > head)
      throw tamperedError(`Position ${head + 1} is missing: the views have reached ${position}.`);
    await withScratchStore(catalog.parser, position, async ({ views }) => {
      const projector = new ProjectorService({ log: store.log, views }, catalog);
      while ((await projector.advance(tenant, position)) < position);
      await views.read(
        tenant,
        async (expected) => expected && new ViewComparison(actual, expected).run(),
      );
    });
    return position;
  });
}

class ViewComparison {
  constructor(
    private readonly actual: TenantViews,
    private readonly expected: TenantViews,
  ) {}

  async run(): Promise<void> {
    const { position, start, baseline } = this.expected.offset;
    const entities = await this.expected.entities.nextKey();
    for (const table of Object.keys(DERIVED_TABLE_KEYS) as DerivedTable[]) {
      const ranges =
        DERIVED_TABLE_KEYS[table][0] === 'position'
          ? splitIntoRanges(position, POSITIONS_PER_READ)
          : splitIntoRanges(entities, ENTITIES_PER_READ);
      for (const [from, to] of ranges) await this.compare(table, from, to);
    }
    if (start !== this.actual.offset.start || baseline !== this.actual.offset.baseline)
      throw viewMismatchError('the beginning of the record');
    await this.compareFeed(entities);
  }

  private async compare(table: DerivedTable, from: number, to: number): Promise<void> {
    const wanted = await rowsOf(this.expected, table, from, to);
    let found = await rowsOf(this.actual, table, from, to);
    if (table === 'marks') {
      // A mark stays when its reason is retracted, so only a missing one is a fault.
      const present = new Set(found.map(({ entity, mark }) => JSON.stringify([entity, mark])));
      found = wanted.filter(({ entity, mark }) => present.has(JSON.stringify([entity, mark])));
    }
    for (let index = 0; index < Math.max(found.length, wanted.length); index++) {
      if (isDeepStrictEqual(found[index], wanted[index])) continue;
      // If a row is missing or extra, these two have different keys, and the smaller key is the one to report.
      const [row = {}] = [found[index], wanted[index]]
        .filter((each) => each !== undefined)
        .sort(
          (a, b) =>
            DERIVED_TABLE_KEYS[table]
              .map((column) => Number(a[column]) - Number(b[column]))
              .find(Boolean) ?? 0,
        );
      throw viewMismatchError(
        table === 'access'
          ? `the access of ${await this.describePair(row)}`
          : `${table}, at ${await this.describeRow(row)}`,
      );
    }
  }

  /** The feed's items depend on how events were batched, but must add up to the view. */
  private async compareFeed(entities: number): Promise<void> {
    const policies = policiesEverInForce(await this.expected.facts.findAdoptions(0, UNBOUNDED));
    const bodies = new Map(
      (await this.actual.standings.listFrom(0)).map(({ key, body }) => [key, body]),
    );
    const standingOf = (key: number | undefined): Standing | undefined => {
      const body = key === undefined ? undefined : bodies.get(key);
      return body === undefined ? undefined : decodeStanding(body, policies);
    };
    for (let first = 0; first < entities; first += ENTITIES_PER_READ) {
      const users = Array.from({ length: ENTITIES_PER_READ }, (_, n) => first + n);
      const told = await replayFeed(this.actual, users);
      const held = new Timelines();
      for (const row of await this.actual.readRows('access', first, first + ENTITIES_PER_READ))
        held.of(row).push({ ...row, value: row.standing });
      for (const user of users) {
        for (const space of new Set([...told.ofUser(user).keys(), ...held.ofUser(user).keys()])) {
          const changes = diffSpans(told.of({ user, space }), held.of({ user, space }));
          if (
            changes.every(({ before, after }) =>
              haveSameDecisions(standingOf(before), standingOf(after)),
            )
          )
            continue;
          throw viewMismatchError(`the feed of ${await this.describePair({ user, space })}`);
        }
      }
    }
  }

  private async describePair({ user, space }: Row): Promise<string> {
    return `${await this.describeEntity(user)} in ${await this.describeEntity(space)}`;
  }

  private async describeRow({ entity, key = entity, position }: Row): Promise<string> {
    const parts = [
      key !== undefined && (await this.describeEntity(key)),
      typeof position === 'number' && `position ${position}`,
    ];
    return parts.filter(Boolean).join(', ');
  }

  private async describeEntity(key: unknown): Promise<string> {
    const [entity] = await this.expected.entities.findByKeys([key as EntityKey]);
    return entity ? `the ${entity.kind} ${quote(entity.id)}` : 'something that no event names';
  }
}

/** Standing keys depend on insertion order, so standings are compared by their content. */
async function rowsOf(
  views: TenantViews,
  table: DerivedTable,
  from: number,
  to: number,
): Promise<Row[]> {
  const rows: Row[] = await views.readRows(table, from, to);
  const keys = new Set(table === 'access' ? rows.map(({ standing }) => standing as number) : []);
  const bodies = new Map<unknown, string>(
    (await views.standings.findByKeys([...keys])).map(({ key, body }) => [key, body]),
  );
  return rows.map((row) => ({ ...row, tenant: 0, standing: bodies.get(row.standing) }));
}

/** The first and last ranges are unbounded, so that an extra row with any key is found. */
function* splitIntoRanges(end: number, step: number): Generator<[number, number]> {
  for (let from = 0; from <= end; from += step)
    yield [from === 0 ? -UNBOUNDED : from, from + step > end ? UNBOUNDED : from + step];
}

function viewMismatchError(where: string): LedgerError {
  return tamperedError(
    `The views differ from the log in ${where}. The log is sound, so run \`whocould rebuild\`, or drop the views.`,
  );
}
