import { isJsonObject } from '@whocould/domain';
import type { PackFormat } from './pack';

/** Which parts of a value are compared. An array's selection applies to each of its items. */
type FieldSelection = true | { readonly [field: string]: FieldSelection };

function selectAll(names: string): Record<string, true> {
  return Object.fromEntries(names.split(' ').map((name) => [name, true]));
}

const VERDICT = selectAll('decision missing');
const NAMES = selectAll('user userName userEmail space spaceName resource resourceName');
const EVENT = selectAll('position source id type time recordedAt actor actorName data');
const HOLDING = { ...selectAll('role group groupName since'), events: EVENT };
const INTERVAL = { ...VERDICT, ...selectAll('from to') };

const FORMAT_1 = {
  ...VERDICT,
  ...NAMES,
  ...selectAll(
    'action at from to position next allow unknown lacking decisionBefore resourceOnRecord',
  ),
  ...selectAll('beforeRecord recordStart beforeBaseline baseline'),
  actions: { ...VERDICT, action: true },
  items: { ...NAMES, ...INTERVAL, intervals: INTERVAL },
  shares: selectAll('resource resourceName user group name roles from to'),
  routes: { ...HOLDING, ...selectAll('kind permits') },
  licence: { ...selectAll('name source table'), events: EVENT },
  policy: {
    ...selectAll('name implied'),
    rules: selectAll('table allow unknown implied'),
    events: EVENT,
  },
  requires: { any: true, metBy: HOLDING, metDirectlyBy: EVENT },
  userState: { status: true, events: EVENT },
  spaceState: { ...selectAll('status type'), events: EVENT },
  endedBy: EVENT,
  foundLater: EVENT,
} as const;

/** The fields that verification compares, by format. Prose is excluded, as are fields newer than the format. */
const CHECKED_FIELDS: Record<PackFormat, FieldSelection> = {
  'whocould-pack/1': FORMAT_1,
  'whocould-pack/2': {
    ...FORMAT_1,
    routes: { ...FORMAT_1.routes, includes: true, chain: selectAll('group groupName event') },
    ...selectAll('expiredAt resourceOwner sectionAccess locations'),
  },
};

export function pickCheckedFields(format: PackFormat, answer: object): Record<string, unknown> {
  return pickFields(answer, CHECKED_FIELDS[format]) as Record<string, unknown>;
}

/** Sorts arrays, because their order depends on first mention, which differs in a partial log. */
function pickFields(value: unknown, selection: FieldSelection): unknown {
  if (Array.isArray(value))
    return value.map((item) => JSON.stringify(pickFields(item, selection))).sort();
  if (!isJsonObject(value)) return value;
  const fields = Object.keys(value).filter(
    (field) => selection === true || Object.hasOwn(selection, field),
  );
  return Object.fromEntries(
    fields
      .sort()
      .map((field) => [
        field,
        pickFields(value[field], selection === true || (selection[field] ?? true)),
      ]),
  );
}
