import { Injectable } from '@nestjs/common';
import {
  assertTenantName,
  distinct,
  formatList,
  invalidParameterError,
  MAPPING_RULES,
  quote,
} from '@whocould/domain';
import { Store } from '@whocould/storage';
import { LIMITS } from './limits';
import type { MappingOptions } from './sheets/options';

const SINGLE_OPTIONS = [
  'tz',
  'dateOrder',
  'encoding',
  'sheet',
  'spaceType',
  'matrix',
  'hiddenRows',
  'struckRows',
] as const;

export interface SavedMapping {
  readonly name: string;
  readonly options: MappingOptions;
}

/** Keeps each tenant's ways of reading files, so that next month's file needs only a name. */
@Injectable()
export class SavedMappingsService {
  constructor(private readonly store: Store) {}

  async list(tenant: string): Promise<SavedMapping[]> {
    assertTenantName(tenant);
    return parseMappings(await this.store.properties.get(toPropertyName(tenant)));
  }

  /** The saved options, with the given ones laid over them. */
  async load(tenant: string, name: string, given: MappingOptions): Promise<MappingOptions> {
    const all = await this.list(tenant);
    const saved = all.find((each) => each.name === name)?.options;
    if (!saved) {
      const names =
        formatList(
          all.map((each) => quote(each.name)),
          'and',
        ) || 'none';
      throw invalidParameterError(
        'mapping',
        `is ${quote(name)}, which is not saved. This tenant has ${names}`,
      );
    }
    const remapped = new Set(given.map?.map((rule) => rule.slice(0, rule.lastIndexOf('='))));
    return mergeOptions(
      { ...saved, ignoreColumn: saved.ignoreColumn?.filter((header) => !remapped.has(header)) },
      given,
    );
  }

  /** Refuses before the import what `save` would refuse after it. */
  async assertCanSave(tenant: string, name: string): Promise<void> {
    if (name.trim() === '' || name.length > LIMITS.listNameCharacters)
      throw invalidParameterError(
        'saveMapping',
        `must have 1 to ${LIMITS.listNameCharacters} characters`,
      );
    const others = (await this.list(tenant)).filter((each) => each.name !== name);
    if (others.length >= LIMITS.savedMappings)
      throw invalidParameterError(
        'saveMapping',
        `must be one of the ${LIMITS.savedMappings} saved names, since a tenant can have no more`,
      );
  }

  /** Replaces a mapping of the same name. */
  async save(tenant: string, name: string, options: MappingOptions): Promise<void> {
    await this.store.properties.update(toPropertyName(tenant), (stored) =>
      JSON.stringify([
        ...parseMappings(stored).filter((each) => each.name !== name),
        { name, options: mergeOptions({}, options) },
      ]),
    );
  }
}

function toPropertyName(tenant: string): string {
  return `mappings ${tenant}`;
}

function parseMappings(stored = '[]'): SavedMapping[] {
  return JSON.parse(stored) as SavedMapping[];
}

/** Keeps only the options that describe a kind of file. A rule that is given again moves to the end. */
function mergeOptions(saved: MappingOptions, given: MappingOptions): MappingOptions {
  const singles = SINGLE_OPTIONS.map((name) => [name, given[name] ?? saved[name]] as const);
  const rules = MAPPING_RULES.map(
    (name) =>
      [
        name,
        distinct([...(saved[name] ?? []), ...(given[name] ?? [])].reverse()).reverse(),
      ] as const,
  );
  return Object.fromEntries<unknown>([...singles, ...rules].filter(([, value]) => value?.length));
}
