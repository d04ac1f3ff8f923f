import {
  didYouMean,
  distinct,
  listed,
  nearest,
  NO_LICENCE,
  OWNER,
  type Policy,
  quoted,
} from '@whocould/domain';
import { BadCell, squashed } from './grid';

/** A refusal lists the valid names if there are no more than this. */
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

const asThemselves = (names: readonly string[]): Spelling[] => names.map((name) => [name, name]);

/** Names that people may write in any case and with any punctuation. */
class Glossary {
  private readonly names = new Map<string, string[]>();

  constructor(
    private readonly what: string,
    private readonly spellings: readonly Spelling[],
  ) {
    for (const [spelling, name] of spellings) {
      this.names.set(
        squashed(spelling),
        distinct([...(this.names.get(squashed(spelling)) ?? []), name]),
      );
    }
  }

  has(text: string): boolean {
    return this.names.has(squashed(text));
  }

  /** A slip would be stored for ever and answer `unknown`, so it is refused here. */
  nameOf(column: string, text: string): string {
    const names = this.names.get(squashed(text)) ?? [];
    const [only] = names.includes(text) ? [text] : names.length === 1 ? names : [];
    if (only !== undefined) return only;
    const near =
      names.length > 0
        ? names
        : distinct(
            nearest(text, this.spellings, ([spelling]) => spelling).map(([spelling]) => spelling),
          );
    const known = distinct(this.spellings.map(([, name]) => name));
    const choices =
      known.length > 0 && known.length <= MAX_CHOICES
        ? ` The policy has ${listed(known, 'and')}.`
        : '';
    throw new BadCell(
      column,
      `is ${quoted(text)}, which is not ${this.what}.${didYouMean(near) || choices}`,
    );
  }
}

/** The words of a tenant's policies, by their API names and by Qlik's names in English and Chinese. */
export class Vocabulary {
  readonly roles: Glossary;
  readonly licences: Glossary;
  readonly spaceTypes: Glossary;
  readonly tenantRoles: Glossary;
  readonly eventTypes: Glossary;

  constructor(policies: readonly Policy[], eventTypes: readonly string[]) {
    this.eventTypes = new Glossary('an event type', asThemselves(eventTypes));
    const all = policies.map(({ definition }) => definition);
    this.roles = new Glossary('a role', [
      ...asThemselves([
        OWNER,
        ...all.flatMap(({ spaceTypes }) => spaceTypes.flatMap(({ roles }) => roles)),
      ]),
      ...all.flatMap(({ roleLabels = [] }) =>
        roleLabels.map(({ role, label }): Spelling => [label, role]),
      ),
      ...CHINESE_ROLE_NAMES,
    ]);
    this.licences = new Glossary('a licence', [
      ...asThemselves([
        NO_LICENCE,
        ...all.flatMap(({ licences = [] }) => licences.map(({ name }) => name)),
      ]),
      ['analyzer_time', 'analyzer-capacity'],
    ]);
    this.spaceTypes = new Glossary(
      'a space type',
      asThemselves(all.flatMap(({ spaceTypes }) => spaceTypes.map(({ name }) => name))),
    );
    this.tenantRoles = new Glossary(
      'a tenant role',
      asThemselves(all.flatMap(({ adminRoles = [] }) => adminRoles)),
    );
  }

  rolesIn(column: string, text: string): string[] {
    const isWords = (part: string): boolean =>
      !this.roles.has(part) && part.split(/\s+/).every((word) => this.roles.has(word));
    const parts = listIn(text.replaceAll('+', ',')).flatMap((part) =>
      isWords(part) ? part.split(/\s+/) : [part],
    );
    return distinct(parts.map((part) => this.roles.nameOf(column, part)));
  }

  /** Tenants make their own, so any is accepted. Only the admin roles are known by name. */
  tenantRoleIn(text: string): string {
    return this.tenantRoles.has(text) ? this.tenantRoles.nameOf('roles', text) : text;
  }
}

export function listIn(text: string): string[] {
  return text
    .split(/[,;|\n、，；]/)
    .map((part) => part.trim())
    .filter(Boolean);
}
