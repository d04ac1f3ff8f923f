import { isJson } from '@whocould/domain';
import type { PackFormat } from './pack';

/** Which parts of a value count. A list's items all have the one selection. */
type Selection = true | { readonly [field: string]: Selection };

function all(names: string): Record<string, true> {
  return Object.fromEntries(names.split(' ').map((name) => [name, true]));
}

const VERDICT = all('decision missing');
const NAMES = all('user userName userEmail space spaceName resource resourceName');
const EVENT = all('position source id type time recordedAt actor actorName data');
const HOLDING = { ...all('role group groupName since'), events: EVENT };
const INTERVAL = { ...VERDICT, ...all('from to') };

const FORMAT_1 = {
  ...VERDICT,
  ...NAMES,
  ...all('action at from to position next allow unknown lacking decisionBefore resourceOnRecord'),
  ...all('beforeRecord recordStart beforeBaseline baseline'),
  actions: { ...VERDICT, action: true },
  items: { ...NAMES, ...INTERVAL, intervals: INTERVAL },
  shares: all('resource resourceName user group name roles from to'),
  routes: { ...HOLDING, ...all('kind permits') },
  licence: { ...all('name source table'), events: EVENT },
  policy: { ...all('name implied'), rules: all('table allow unknown implied'), events: EVENT },
  requires: { any: true, metBy: HOLDING, metDirectlyBy: EVENT },
  userState: { status: true, events: EVENT },
  spaceState: { ...all('status type'), events: EVENT },
  endedBy: EVENT,
  foundLater: EVENT,
} as const;

/** The fields that carry an answer's decision. Sentences do not, and fields added later are no part of an older format. */
const CHECKED: Record<PackFormat, Selection> = {
  'whocould-pack/1': FORMAT_1,
  'whocould-pack/2': {
    ...FORMAT_1,
    routes: { ...FORMAT_1.routes, includes: true, chain: all('group groupName event') },
    expiredAt: true,
  },
};

export function checkedFields(format: PackFormat, answer: object): Record<string, unknown> {
  return selected(answer, CHECKED[format]) as Record<string, unknown>;
}

/** Lists follow the order of first mention, which differs in a part of the log, so they are sorted. */
function selected(value: unknown, selection: Selection): unknown {
  if (Array.isArray(value))
    return value.map((item) => JSON.stringify(selected(item, selection))).sort();
  if (!isJson(value)) return value;
  const fields = Object.keys(value).filter(
    (field) => selection === true || Object.hasOwn(selection, field),
  );
  return Object.fromEntries(
    fields
      .sort()
      .map((field) => [
        field,
        selected(value[field], selection === true || (selection[field] ?? true)),
      ]),
  );
}
