import { getOrAdd } from '../collections';
import { type Credentials, decide } from './decide';
import type { Policy } from './policy';
import type { Standing } from './standing';

/** Of profiles under one policy, and of standings under one profile. */
const MAX_REMEMBERED = 2000;
const profiles = new WeakMap<Policy, Map<string, Profile>>();

/** Credentials under a policy. Equal ones share an object, so each standing is decided only once. */
export class Profile {
  private readonly standings = new Map<string | null, Map<string, Standing>>();
  private size = 0;

  private constructor(
    readonly policy: Policy,
    readonly credentials: Credentials,
  ) {}

  static of(policy: Policy, credentials: Credentials): Profile {
    let known = profiles.get(policy);
    if (!known || known.size >= MAX_REMEMBERED)
      profiles.set(policy, (known = new Map<string, Profile>()));
    const { licence, adminRoles, permissions, rolesAreDefined } = credentials;
    const signature = JSON.stringify([licence, adminRoles, permissions, rolesAreDefined]);
    return getOrAdd(known, signature, () => new Profile(policy, credentials));
  }

  /** The roles must be sorted. */
  standingIn(spaceType: string | null, roles: readonly string[]): Standing {
    // No id contains NUL, so the signature is unambiguous.
    const signature = roles.join('\0');
    return (
      this.standings.get(spaceType)?.get(signature) ?? this.decideAll(spaceType, roles, signature)
    );
  }

  private decideAll(
    spaceType: string | null,
    roles: readonly string[],
    signature: string,
  ): Standing {
    if (++this.size % MAX_REMEMBERED === 0) this.standings.clear();
    const { policy } = this;
    const circumstances = { spaceType, roles, ...this.credentials };
    const verdicts = policy.actions.map(({ name }) => decide(policy, circumstances, name)).join('');
    const standing = { policy, circumstances, verdicts };
    getOrAdd(this.standings, spaceType, () => new Map<string, Standing>()).set(signature, standing);
    return standing;
  }
}
