import {
  chunksOf,
  counted,
  distinct,
  type Fact,
  formatTime,
  getOrAdd,
  HELD,
  isGrant,
} from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';
import type { Draft } from './rows';

const ROWS_PER_READ = 500;

/** A list only adds, so a role that the ledger has ended stays ended, whatever a later list says. That must not go unsaid. */
export async function storedEndingsWithin(
  views: TenantViews,
  drafts: readonly Draft[],
): Promise<string | undefined> {
  const grants = drafts.flatMap(({ change, until, ...draft }) => {
    if (change.type !== 'role.granted' || until === undefined) return [];
    const { user, group = '', space, roles } = change.data;
    const holder =
      user === undefined
        ? { kind: 'group' as const, id: group }
        : { kind: 'user' as const, id: user };
    return [{ ...draft, until, holder, place: { kind: 'space' as const, id: space }, roles }];
  });
  const cut: [line: number, time: number][] = [];
  for (const chunk of chunksOf(grants, ROWS_PER_READ)) {
    const entities = await views.entities.find(
      chunk.flatMap(({ holder, place }) => [holder, place]),
    );
    const keys = new Map(entities.map(({ kind, id, key }) => [`${kind} ${id}`, key]));
    const byPair = new Map<string, Fact[]>();
    for (const fact of await views.facts.about(
      distinct(entities.filter(({ kind }) => kind !== 'space').map(({ key }) => key)),
      views.checkpoint.position,
    )) {
      if (isGrant(fact)) getOrAdd(byPair, [fact.entity, fact.target].join(), () => []).push(fact);
    }
    for (const { line, time, until, holder, place, roles } of chunk) {
      const pair = [holder, place].map(({ kind, id }) => keys.get(`${kind} ${id}`)).join();
      const within =
        byPair
          .get(pair)
          ?.filter(
            (fact) =>
              fact.time > time &&
              fact.time < until &&
              (fact.item === '' || roles.includes(fact.item)),
          ) ?? [];
      const ending = within.find(
        (fact) => within.findLast((other) => other.time === fact.time)?.value !== HELD,
      );
      if (ending) cut.push([line, ending.time]);
    }
  }
  const [line, time = 0] = cut[0] ?? [];
  if (line === undefined) return undefined;
  return `The ledger has already ended the role of ${counted(cut.length, 'row')} sooner than the row says, and that stands: line ${line} ends at ${formatTime(time)}. To extend a role, add a role.granted event at that time.`;
}
