import {
  formatCount,
  getOrAdd,
  isJsonObject,
  type JsonObject,
  type LedgerError,
  formatList,
  unreadableInputError,
} from '@whocould/domain';
import { isPage, linkOf, isEmptyPage } from '../events/pages';
import { describeGap } from './list-gaps';
import { type QlikList, type QlikListKind, type QlikLists, emptyLists } from './lists';
import { mergeParts, type ParsedPart } from './overlapping-parts';

/** A REST page, or one of qlik-cli's bare arrays. */
export interface SavedListPart {
  readonly name: string;
  readonly content: unknown;
}

const PATHS: [RegExp, QlikListKind][] = [
  [/\/spaces\/([^/?]+)\/assignments(\?|$)/, 'assignments'],
  [/\/spaces\/([^/?]+)\/shares(\?|$)/, 'shares'],
  [/\/licenses\/assignments(\?|$)/, 'licences'],
  [/\/groups\?.*systemGroups=true/, 'systemGroups'],
  [/\/groups(\?|$)/, 'groups'],
  [/\/users(\?|$)/, 'users'],
  [/\/roles(\?|$)/, 'roles'],
  [/\/spaces(\?|$)/, 'spaces'],
  [/\/items(\?|$)/, 'apps'],
];
/** An empty array names no space, so its file's name may: `assignments-SPACE.json` or `shares-SPACE.json`. */
const NAMED_LIST = /(?:^|[\\/])(assignments|shares)-([^\\/]+)\.json$/;
const SPACE_ID = /^[0-9a-f]{24}$/;

/** Works out which list each part belongs to, and whether each list is all there. */
export function assembleLists(saved: readonly SavedListPart[]): QlikLists {
  const lists = emptyLists();
  const groups = new Map<string, { kind: QlikListKind; space: string; parts: ParsedPart[] }>();
  for (const part of saved.map(parsePart)) {
    const { kind, spaces } = identifyList(part);
    if (!kind) {
      lists.warnings.push(
        `${part.name} is empty and does not say which list it is, so it was not used.`,
      );
      lists.advice.push(
        "To say whose an empty list is, name its file assignments-SPACE.json or shares-SPACE.json, with the space's id.",
      );
      continue;
    }
    for (const space of spaces) {
      const records =
        space === ''
          ? part.records
          : part.records.filter(({ spaceId = space }) => spaceId === space);
      getOrAdd(groups, `${kind} ${space}`, () => ({ kind, space, parts: [] })).parts.push({
        ...part,
        records,
      });
    }
  }
  for (const { kind, space, parts } of groups.values()) {
    const { records, disagreeing } = mergeParts(parts);
    const gap = describeGap(parts, records.length);
    if (disagreeing)
      lists.warnings.push(
        `${formatList(disagreeing, 'and')} disagree about the ${kind}, so they may be of different dates. Import each date's files by themselves, with its own --as-of.`,
      );
    const list: QlikList = {
      records,
      isComplete: gap === undefined && !disagreeing,
      isBare: parts.some(({ page }) => !page || !('links' in page)),
    };
    if (gap)
      lists.warnings.push(
        `The list of ${kind} in ${parts[0]?.name ?? ''} may be truncated: ${gap}. Nothing was revoked for being absent from it.`,
      );
    if (kind === 'assignments' || kind === 'shares') lists[kind].set(space, list);
    else lists[kind] = list;
  }
  lists.warnings.push(...missingListWarnings(lists));
  return lists;
}

function missingListWarnings(lists: QlikLists): string[] {
  const kinds = (['users', 'groups', 'roles', 'spaces', 'licences'] as const).filter(
    (kind) => !lists[kind],
  );
  const unlisted = (lists.spaces?.records ?? []).filter(
    ({ id }) => !lists.assignments.has(String(id)),
  );
  const absent = [
    ...kinds,
    ...(unlisted.length > 0 ? [`the assignments of ${formatCount(unlisted.length, 'space')}`] : []),
  ];
  return absent.length === 0
    ? []
    : [
        `The snapshot lacks ${formatList(absent, 'and')}. Access that depends on them is missing from the answers, unless events give it.`,
      ];
}

function parsePart({ name, content }: SavedListPart): ParsedPart {
  const page = isPage(content) || isEmptyPage(content) ? content : undefined;
  const records = page ? (page.data ?? []) : content;
  if (Array.isArray(records) && records.every(isJsonObject)) return { name, records, page };
  throw notAListError(name);
}

function identifyList({ name, records, page }: ParsedPart): {
  kind: QlikListKind | undefined;
  spaces: string[];
} {
  const self = linkOf(page, 'self') ?? '';
  for (const [pattern, kind] of PATHS) {
    const match = pattern.exec(self);
    if (match)
      return {
        kind,
        spaces: [kind === 'assignments' || kind === 'shares' ? (match[1] ?? '') : ''],
      };
  }
  const [first] = records;
  const [, named, space = ''] = NAMED_LIST.exec(name) ?? [];
  if (!first && (named === 'assignments' || named === 'shares') && SPACE_ID.test(space))
    return { kind: named, spaces: [space] };
  const kind = first && inferListKind(first);
  if (first && !kind) throw notAListError(name);
  const isPerSpace = kind === 'assignments' || kind === 'shares';
  return {
    kind,
    spaces: isPerSpace ? [...new Set(records.map(({ spaceId }) => String(spaceId)))] : [''],
  };
}

function inferListKind(record: JsonObject): QlikListKind | undefined {
  const has = (...keys: string[]): boolean => keys.some((key) => key in record);
  if (has('resourceType') && !has('assigneeId', 'roles', 'type')) return 'apps';
  if (has('spaceId')) return has('resourceId') ? 'shares' : 'assignments';
  if (has('subject')) return has('id') ? 'users' : 'licences';
  if (record.name === 'com.qlik.Everyone') return 'systemGroups';
  if (record.type === 'default' || record.type === 'custom' || has('level')) return 'roles';
  if (has('ownerId', 'type')) return 'spaces';
  return has('status', 'providerType') ? 'groups' : undefined;
}

function notAListError(name: string): LedgerError {
  const kinds = 'users, groups, roles, spaces, assignments, shares, licence assignments or items';
  return unreadableInputError(`${name} is not one of Qlik's lists of ${kinds}.`);
}
