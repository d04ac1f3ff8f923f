import { getOrAdd } from '../collections';
import { type UserEntitlements, decide } from './decide';
import type { Policy } from './policy';
import type { Standing } from './standing';
import { DENY } from './verdict';

/** The cache limit, both for profiles per policy and for standings per profile. */
const MAX_CACHED = 2000;
const profileCache = new WeakMap<Policy, Map<string, Profile>>();
const shareStandings = new WeakMap<Standing, Standing>();

/** A user's entitlements under a policy. Equal profiles share one object, so each standing is decided once. */
export class Profile {
  private readonly standings = new Map<string | null, Map<string, Standing>>();
  private size = 0;

  private constructor(
    readonly policy: Policy,
    readonly entitlements: UserEntitlements,
  ) {}

  static of(policy: Policy, entitlements: UserEntitlements): Profile {
    let known = profileCache.get(policy);
    if (!known || known.size >= MAX_CACHED)
      profileCache.set(policy, (known = new Map<string, Profile>()));
    const { licence, adminRoles, permissions, rolesAreDefined } = entitlements;
    const cacheKey = JSON.stringify([licence, adminRoles, permissions, rolesAreDefined]);
    return getOrAdd(known, cacheKey, () => new Profile(policy, entitlements));
  }

  /** The roles must be sorted. */
  standingIn(spaceType: string | null, roles: readonly string[]): Standing {
    // No id contains NUL, so the key is unambiguous.
    const cacheKey = roles.length === 1 ? (roles[0] as string) : roles.join('\0');
    return (
      this.standings.get(spaceType)?.get(cacheKey) ?? this.decideAll(spaceType, roles, cacheKey)
    );
  }

  /** Like `standingIn`, for roles that come by a share: it denies the actions that no share can permit. */
  shareStandingIn(spaceType: string | null, roles: readonly string[]): Standing {
    const whole = this.standingIn(spaceType, roles);
    let standing = shareStandings.get(whole);
    if (!standing) {
      const { policy } = this;
      const verdicts = policy.actions.map(({ name }, index) =>
        policy.isShareable(name) ? whole.verdicts[index] : DENY,
      );
      shareStandings.set(whole, (standing = { ...whole, verdicts: verdicts.join('') }));
    }
    return standing;
  }

  private decideAll(
    spaceType: string | null,
    roles: readonly string[],
    cacheKey: string,
  ): Standing {
    if (++this.size % MAX_CACHED === 0) this.standings.clear();
    const { policy } = this;
    const circumstances = { spaceType, roles, ...this.entitlements };
    const verdicts = policy.actions.map(({ name }) => decide(policy, circumstances, name)).join('');
    const standing = { policy, circumstances, verdicts };
    getOrAdd(this.standings, spaceType, () => new Map<string, Standing>()).set(cacheKey, standing);
    return standing;
  }
}
