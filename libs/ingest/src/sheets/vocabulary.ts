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
import { CellError, normalizeName } from '../grid/grid';
import { BASIC_USER, LICENCE_LABELS, ROLE_LABELS, SPACE_TYPE_LABELS } from './qlik-labels';

/** An error message lists the valid names if there are at most this many. */
const MAX_CHOICES = 20;

/** What other products call a role that is like one of Qlik's. These are suggested, and never assumed. */
const SIMILAR_ROLES: readonly [pattern: RegExp, role: string][] = [
  [/^(view(er)?|read(er|only)?|r|ro|lesen|leser|lecture|lecteur)$/, 'consumer'],
  [/^(edit(or)?|write|writer|readwrite|w|rw|member|schreiben|écriture)$/, 'producer'],
  [/^(admin(istrator)?|manage|fullcontrol)$/, 'facilitator'],
];

export function guessRole(text: string): string | undefined {
  const name = normalizeName(text).replace(/(?<=r|admin)s$/, '');
  if (name === OWNER) return OWNER;
  return SIMILAR_ROLES.find(([pattern]) => pattern.test(name))?.[1];
}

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
    const nearest = findNearest(text, this.spellings, ([spelling]) => spelling);
    // Two letters are a slip in a Latin word, and another word in Chinese.
    const slips = /^\p{ASCII}*$/u.test(text) ? nearest : [];
    const near = names.length > 0 ? names : distinct(slips.map(([spelling]) => spelling));
    const known = distinct(this.spellings.map(([, name]) => name));
    const choices =
      known.length > 0 && known.length <= MAX_CHOICES
        ? ` The policy has ${formatList(known, 'and')}.`
        : '';
    const guess =
      known.find((name) => name === guessRole(text)) ?? column.toUpperCase().replace(/S$/, '');
    throw new CellError(
      column,
      `is ${quote(text)}, which is not ${this.what}.${didYouMean(near)}${choices}`,
      { parameter: 'mapValue', value: `${column}:${text}=${guess}` },
    );
  }
}

/** Adds the labels of those names that the policies have, unless a policy uses the label itself. */
function withLabels(spellings: readonly Spelling[], labels: typeof ROLE_LABELS): Spelling[] {
  const taken = new Set(spellings.map(([spelling]) => normalizeName(spelling)));
  const more = Object.entries(labels)
    .filter(([name]) => spellings.some(([, known]) => known === name))
    .flatMap(([name, texts]) => texts.map((label): Spelling => [label, name]));
  return [...spellings, ...more.filter(([label]) => !taken.has(normalizeName(label)))];
}

/** The words of a tenant's policies, by their API names and by Qlik's labels. */
export class Vocabulary {
  readonly roles: NameResolver;
  readonly licences: NameResolver;
  readonly spaceTypes: NameResolver;
  readonly tenantRoles: NameResolver;
  readonly eventTypes: NameResolver;

  constructor(policies: readonly Policy[], eventTypes: readonly string[]) {
    this.eventTypes = new NameResolver('an event type', identitySpellings(eventTypes));
    const all = policies.map(({ definition }) => definition);
    const roles = [
      ...identitySpellings([
        OWNER,
        ...all.flatMap(({ spaceTypes }) => spaceTypes.flatMap(({ roles: names }) => names)),
      ]),
      ...all.flatMap(({ roleLabels = [] }) =>
        roleLabels.map(({ role, label }): Spelling => [label, role]),
      ),
    ];
    const licences = [
      NO_LICENCE,
      ...all.flatMap(({ licences: own = [] }) => own.map(({ name }) => name)),
    ];
    if (licences.includes('full-user')) licences.push(BASIC_USER);
    const spaceTypes = all.flatMap(({ spaceTypes: own }) => own.map(({ name }) => name));
    this.roles = new NameResolver('a role', withLabels(roles, ROLE_LABELS));
    this.licences = new NameResolver(
      'a licence',
      withLabels(identitySpellings(licences), LICENCE_LABELS),
    );
    this.spaceTypes = new NameResolver(
      'a space type',
      withLabels(identitySpellings(spaceTypes), SPACE_TYPE_LABELS),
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
