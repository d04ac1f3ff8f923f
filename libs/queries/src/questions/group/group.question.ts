import {
  ALL_TIME,
  chunksOf,
  distinct,
  type EntityHistory,
  formatTime,
  instantPeriod,
  laterFact,
  parentsOf,
  type RevocableSet,
  TENANT,
} from '@whocould/domain';
import { findTenantCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { NamedSpans } from '../../holdings/holding-schemas';
import { buildNamedSpans } from '../../holdings/named-spans';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { wholeRecordFields } from '../../responses/fields';
import { takePage } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { GROUP_RESPONSE, type GroupResponse } from './group.response';

const MEMBERS_PER_READ = 500;

type Member = GroupResponse['items'][number];

export const GROUP_QUESTION = defineQuestion({
  summary: "Show a group's members, parents and roles over time",
  required: ['group'],
  optional: ['at', ...PAGE_PARAMETERS],
  response: GROUP_RESPONSE,
  answer: withSnapshot(answerGroup),
});

async function answerGroup(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'group'>,
): Promise<GroupResponse> {
  const { params, at, lastKey } = query;
  const key = await snapshot.key('group', params.group);
  const history = snapshot.history();
  await history.load([TENANT]);
  await history.loadGroups([key]);
  const tenant = history.entityHistory(TENANT);
  const group = history.entityHistory(key);
  await history.load(group.grants.keys());
  const names = await snapshot.names(distinct([key, ...parentsOf(group), ...group.grants.keys()]));

  /** When a set had an item. Deleting either of the two that it joins ends that. */
  function spansOf<Item>(
    set: RevocableSet<Item> | undefined,
    item: Item,
    joined: EntityHistory[],
    value: string,
  ): NamedSpans {
    const registers = [...joined.map((each) => each.register('deleted')), ...tenant.listDates];
    return buildNamedSpans(set?.collectRegisters(registers, item) ?? [], ALL_TIME, (moment) => {
      const ending = joined.map((each) => each.lastDeletion(moment)).reduce(laterFact);
      return set?.heldAt(item, moment, ending, tenant) && value;
    });
  }

  async function* scanMembers(): AsyncGenerator<[key: number, Member][]> {
    const referrers = (await snapshot.views.facts.findReferrers([key]))
      .filter((each) => ['user', 'group'].includes(each.kind) && each.key > (lastKey?.[0] ?? -1))
      .sort((a, b) => a.key - b.key);
    for (const chunk of chunksOf(referrers, MEMBERS_PER_READ)) {
      const keys = chunk.map((each) => each.key);
      await history.load(keys);
      const labels = await snapshot.names(keys);
      yield chunk.map((each) => {
        const member = history.entityHistory(each.key);
        const spans = spansOf(member.memberships, key, [member, group], 'member');
        const kind = each.kind as Member['kind'];
        return [
          each.key,
          { kind, id: labels.id(each.key), name: labels.label(each.key, at), spans },
        ];
      });
    }
  }

  const rolesIn = (
    set: RevocableSet<string> | undefined,
    space?: EntityHistory,
  ): GroupResponse['roles'] =>
    [...(set?.items ?? [])].flatMap((role) =>
      spansOf(set, role, space ? [group, space] : [group], role).map(({ from, to }) => ({
        role,
        ...(space ? names.space(space.key, at) : { space: null, spaceName: null }),
        from,
        to,
      })),
    );
  const { items, next } = await takePage(
    query,
    snapshot.position,
    scanMembers(),
    (each) => (each[1].spans.length > 0 ? each : undefined),
    ([member]) => [member],
  );
  return {
    items: items.map(([, member]) => member),
    next,
    position: snapshot.position,
    group: params.group,
    groupName: names.label(key, at),
    parents: parentsOf(group).flatMap((parent) =>
      spansOf(
        group.memberships,
        parent,
        [group, history.entityHistory(parent)],
        names.id(parent),
      ).map((span) => ({ ...span, name: names.label(parent, at) })),
    ),
    roles: [
      ...rolesIn(group.tenantRoles),
      ...[...group.grants].flatMap(([space, set]) => rolesIn(set, history.entityHistory(space))),
    ],
    at: formatTime(at),
    ...wholeRecordFields(snapshot.beginning, at),
    caveats: await findTenantCaveats(snapshot, instantPeriod(at)),
  };
}
