import {
  distinct,
  type EntityKey,
  formatTime,
  type GrantPath,
  type GrantPathKind,
  grantPathKindOf,
  lastMomentAt,
  type Moment,
  NO_LICENCE,
  parseResourceId,
  type Person,
  type Policy,
  traceGrantPaths,
  type ValidTime,
} from '@whocould/domain';
import type { ReviewItem, ReviewRoute } from '@whocould/events';
import { type HoldingTarget, resourcesSharedWith, type ShareIndex } from '@whocould/queries';
import type { People } from './people';

export interface Scope {
  readonly at: ValidTime;
  /** Undefined for all spaces. Admins are always in scope, since they reach into each. */
  readonly spaces: readonly EntityKey[] | undefined;
  readonly shares: ShareIndex;
}

/** Finds the items of a few people at an instant. */
export class ItemFinder {
  private readonly moment: Moment;
  private readonly policy: Policy;
  /** `everyone` and the groups that it is in. What they hold is reviewed once, and not for each user. */
  private readonly openGroups: ReadonlySet<EntityKey>;

  constructor(
    private readonly people: People,
    private readonly scope: Scope,
  ) {
    const { anyone } = people;
    this.moment = lastMomentAt(scope.at);
    this.policy = anyone.history.policyOf(anyone.adoptionAt(this.moment));
    const open = anyone.holders.filter((group) => anyone.groups.includes(group, this.moment));
    this.openGroups = new Set(open.map(({ key }) => key));
  }

  itemsOf(person: Person): ReviewItem[] {
    const { batch, anyone } = this.people;
    const { status } = person.statusAt(this.moment);
    if (status === 'deleted' || status === 'not-on-record') return [];
    const holder = {
      ...(person === anyone ? {} : { user: batch.names.id(person.key) }),
      ...(status === 'disabled' ? { disabled: true } : {}),
    };
    const asAdmin = this.routesOf(
      person,
      (moment) =>
        person.tenantGrantPathsAt(moment).filter(({ role }) => this.policy.adminRoles.has(role)),
      () => 'admin',
    );
    const inSpaces = batch
      .targetsOf(person, this.spacesOf(person))
      .flatMap((target) => this.itemIn(person, target) ?? []);
    return [
      ...(asAdmin.length > 0 ? [{ routes: asAdmin, privileged: true }] : []),
      ...inSpaces,
    ].map((item) => Object.assign({}, holder, item));
  }

  private itemIn(person: Person, { pair, resource }: HoldingTarget): ReviewItem | undefined {
    const { policy, moment } = this;
    const { names } = this.people.batch;
    const routes = this.routesOf(
      person,
      (then) =>
        (pair.isLiveAt(then) ? pair.grantPathsAt(then) : []).filter(
          ({ grant }) => (grant.attribute === 'share') === (resource !== undefined),
        ),
      (path) => grantPathKindOf(person, path),
    );
    if (routes.length === 0) return undefined;

    const spaceType = pair.typeAt(moment)?.value ?? undefined;
    const type = policy.spaceType(spaceType ?? null);
    const isEveryone = person === this.people.anyone;
    const licence = isEveryone || !policy.hasLicences ? null : person.licenceAt(moment).name;
    const missing = [
      !type && 'space-type',
      type && routes.some(({ role }) => !type.roles.has(role)) && 'policy',
      !isEveryone && licence !== NO_LICENCE && !policy.tableFor(licence) && 'licence',
    ].filter((reason) => typeof reason === 'string');
    const roles = routes.flatMap(({ role }) => type?.included.get(role) ?? role);
    return {
      space: names.id(pair.space.key),
      resource: resource === undefined ? undefined : parseResourceId(names.id(resource)),
      routes,
      spaceType,
      licence: licence ?? undefined,
      privileged: policy.privilegedRoles.some((role) => roles.includes(role)) || undefined,
      missing: missing.length > 0 ? missing : undefined,
    };
  }

  private routesOf(
    person: Person,
    pathsAt: (moment: Moment) => GrantPath[],
    kindOf: (path: GrantPath) => GrantPathKind,
  ): ReviewRoute[] {
    const { names } = this.people.batch;
    const ownPathsAt = (moment: Moment): GrantPath[] =>
      pathsAt(moment).filter(({ holder }) => this.counts(person, holder.key));
    return traceGrantPaths(person, ownPathsAt, this.moment).map((traced) => {
      const { role, path, facts, grant } = traced;
      const links = path.map(({ member, group }) =>
        person.groups.linkAt(member, group, this.moment),
      );
      const ends = [grant, ...links].flatMap((fact) => fact?.until ?? []);
      return {
        kind: kindOf(traced),
        role,
        groups: path.length > 0 ? path.map(({ group }) => names.id(group.key)) : undefined,
        since: formatTime(Math.max(...facts.map(({ time }) => time))),
        until: ends.length > 0 ? formatTime(Math.min(...ends)) : undefined,
        event: (facts[0] ?? grant).position,
      };
    });
  }

  /** Leaves out the spaces that only everyone has a role in, which may be most of a large tenant's pairs. */
  private spacesOf(person: Person): EntityKey[] {
    const spaces = distinct([
      ...(person.ownHistory.ownedKeys ?? []),
      ...person.holders.flatMap(({ key, grants }) =>
        this.counts(person, key) ? [...grants.keys()] : [],
      ),
      ...resourcesSharedWith(person, this.scope.shares).map(({ space }) => space),
    ]);
    return spaces.filter((space) => this.scope.spaces?.includes(space) ?? true);
  }

  private counts(person: Person, holder: EntityKey): boolean {
    return person === this.people.anyone || !this.openGroups.has(holder);
  }
}
