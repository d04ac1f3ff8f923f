import { canonicalJson, type JsonObject } from '@whocould/domain';
import { linkOf } from '../events/pages';

export interface ParsedPart {
  readonly name: string;
  readonly records: JsonObject[];
  readonly page: JsonObject | undefined;
}

export interface MergedParts {
  /** A row that several parts have comes once, as the last of them has it. */
  readonly records: JsonObject[];
  /** The names of two parts that cannot both be true at one time, if there are any. */
  readonly disagreeing: [string, string] | undefined;
}

/** These differ with the caller or the address, and say nothing about the row. */
const INCIDENTAL_FIELDS = ['links', 'meta', 'actions'];

/** Joins the saved parts of one list, which may overlap. */
export function mergeParts(parts: readonly ParsedPart[]): MergedParts {
  const records: JsonObject[] = [];
  const rows = new Map<string, { part: ParsedPart; index: number }>();
  const wholeLists = new Map<string, ParsedPart>();
  let disagreeing: MergedParts['disagreeing'];
  for (const part of parts) {
    for (const record of part.records) {
      const seen = rows.get(keyOf(record));
      const index = seen && seen.part !== part ? seen.index : records.length;
      const earlier = records[index];
      if (seen && earlier && differ(earlier, record)) disagreeing ??= [seen.part.name, part.name];
      records[index] = { ...earlier, ...record };
      rows.set(keyOf(record), { part, index });
    }
    const address = linkOf(part.page, 'self');
    if (!address || linkOf(part.page, 'next') || linkOf(part.page, 'prev')) continue;
    const twin = wholeLists.get(address);
    if (twin && keysOf(twin) !== keysOf(part)) disagreeing ??= [twin.name, part.name];
    wholeLists.set(address, part);
  }
  return { records, disagreeing };
}

function keyOf(record: JsonObject): string {
  return canonicalJson([record.id ?? record.subject ?? record, record.assigneeId ?? null]);
}

function keysOf({ records }: ParsedPart): string {
  return records.map(keyOf).sort().join();
}

function differ(a: JsonObject, b: JsonObject): boolean {
  return Object.keys(a).some(
    (field) =>
      field in b &&
      !INCIDENTAL_FIELDS.includes(field) &&
      canonicalJson(a[field]) !== canonicalJson(b[field]),
  );
}
