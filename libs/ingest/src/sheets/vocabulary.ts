import {
  didYouMean,
  distinct,
  formatList,
  findNearest,
  NO_LICENCE,
  OWNER,
  type Policy,
  quote,
} from '@whocould/domain';
import { CellError, normalizeName } from './grid';

/** An error message lists the valid names if there are at most this many. */
const MAX_CHOICES = 20;

export const CHINESE_ROLE_NAMES = new Map([
  ['所有者', 'owner'],
  ['可管理', 'facilitator'],
  ['可查看', 'consumer'],
  ['可使用数据', 'dataconsumer'],
  ['可以发布', 'publisher'],
  ['可操作', 'operator'],
  ['可以贡献', 'contributor'],
  ['拥有受限视图', 'basicconsumer'],
  ['存在受限视图', 'basicconsumer'],
]);

type Spelling = readonly [spelling: string, name: string];

const identitySpellings = (names: readonly string[]): Spelling[] =>
  names.map((name) => [name, name]);

/** Names that people may write in any case and with any punctuation. */
class NameResolver {
  private readonly names = new Map<string, string[]>();

  constructor(
    private readonly what: string,
    private readonly spellings: readonly Spelling[],
  ) {
    for (const [spelling, name] of spellings) {
      this.names.set(
        normalizeName(spelling),
        distinct([...(this.names.get(normalizeName(spelling)) ?? []), name]),
      );
    }
  }

  has(text: string): boolean {
    return this.names.has(normalizeName(text));
  }

  /** Rejects an unknown name, because a typo would be stored for ever and make answers `unknown`. */
  resolve(column: string, text: string): string {
    const names = this.names.get(normalizeName(text)) ?? [];
    const [only] = names.includes(text) ? [text] : names.length === 1 ? names : [];
    if (only !== undefined) return only;
    const near =
      names.length > 0
        ? names
        : distinct(
            findNearest(text, this.spellings, ([spelling]) => spelling).map(
              ([spelling]) => spelling,
            ),
          );
    const known = distinct(this.spellings.map(([, name]) => name));
    const choices =
      known.length > 0 && known.length <= MAX_CHOICES
        ? ` The policy has ${formatList(known, 'and')}.`
        : '';
    throw new CellError(
      column,
      `is ${quote(text)}, which is not ${this.what}.${didYouMean(near) || choices}`,
    );
  }
}

/** The words of a tenant's policies, by their API names and by Qlik's names in English and Chinese. */
export class Vocabulary {
  readonly roles: NameResolver;
  readonly licences: NameResolver;
  readonly spaceTypes: NameResolver;
  readonly tenantRoles: NameResolver;
  readonly eventTypes: NameResolver;

  constructor(policies: readonly Policy[], eventTypes: readonly string[]) {
    this.eventTypes = new NameResolver('an event type', identitySpellings(eventTypes));
    const all = policies.map(({ definition }) => definition);
    this.roles = new NameResolver('a role', [
      ...identitySpellings([
        OWNER,
        ...all.flatMap(({ spaceTypes }) => spaceTypes.flatMap(({ roles }) => roles)),
      ]),
      ...all.flatMap(({ roleLabels = [] }) =>
        roleLabels.map(({ role, label }): Spelling => [label, role]),
      ),
      ...CHINESE_ROLE_NAMES,
    ]);
    this.licences = new NameResolver('a licence', [
      ...identitySpellings([
        NO_LICENCE,
        ...all.flatMap(({ licences = [] }) => licences.map(({ name }) => name)),
      ]),
      ['analyzer_time', 'analyzer-capacity'],
    ]);
    this.spaceTypes = new NameResolver(
      'a space type',
      identitySpellings(all.flatMap(({ spaceTypes }) => spaceTypes.map(({ name }) => name))),
    );
    this.tenantRoles = new NameResolver(
      'a tenant role',
      identitySpellings(all.flatMap(({ adminRoles = [] }) => adminRoles)),
    );
  }

  parseRoles(column: string, text: string): string[] {
    const isWords = (part: string): boolean =>
      !this.roles.has(part) && part.split(/\s+/).every((word) => this.roles.has(word));
    const parts = splitList(text.replaceAll('+', ',')).flatMap((part) =>
      isWords(part) ? part.split(/\s+/) : [part],
    );
    return distinct(parts.map((part) => this.roles.resolve(column, part)));
  }

  /** Tenants define their own roles, so any name is accepted. Only admin roles are normalised. */
  parseTenantRole(text: string): string {
    return this.tenantRoles.has(text) ? this.tenantRoles.resolve('roles', text) : text;
  }
}

export function splitList(text: string): string[] {
  return text
    .split(/[,;|\n、，；]/)
    .map((part) => part.trim())
    .filter(Boolean);
}
