import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { AuthService, OidcDiscoveryService, type ProviderMetadata } from '@whocould/auth';
import { InjectSettings, type Settings } from '@whocould/config';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';

const LOG_EACH_REASON_EVERY_MS = 60_000;

/** What a browser needs to sign in. None of it is secret. */
export interface SignInOptions {
  readonly oidc: {
    readonly clientId: string;
    readonly scope: string;
    readonly audience: string;
    readonly metadata: ProviderMetadata;
  } | null;
}

/** Offers single sign-on to the dashboard, and tells the operator what is wrong with OIDC. */
@Injectable()
export class SignInService implements OnApplicationBootstrap {
  private readonly logged = new LRUCache<string, true>({ max: 100, ttl: LOG_EACH_REASON_EVERY_MS });

  constructor(
    @InjectSettings() private readonly settings: Settings,
    @InjectLogger() private readonly logger: Logger,
    private readonly discovery: OidcDiscoveryService,
    private readonly auth: AuthService,
  ) {}

  onApplicationBootstrap(): void {
    const { oidcIssuer, oidcRolesClaim } = this.settings;
    if (oidcIssuer !== undefined && oidcRolesClaim === undefined) {
      this.logger.warn(
        "OIDC takes rights from a token's scopes, which many providers let any user request: set WHOCOULD_OIDC_ROLES_CLAIM",
      );
    }
    this.auth.onRefusedToken((reason) => {
      if (this.logged.has(reason)) return;
      this.logged.set(reason, true);
      this.logger.warn({ reason }, 'a token was refused');
    });
  }

  async options(): Promise<SignInOptions> {
    const { oidcClientId: clientId, oidcScope: scope, oidcAudience: audience = '' } = this.settings;
    if (clientId === undefined) return { oidc: null };
    return { oidc: { clientId, scope, audience, metadata: await this.discovery.metadata() } };
  }

  /** The one other origin that the dashboard may call. Without it, the page still takes a key. */
  async tokenOrigin(): Promise<string | undefined> {
    const endpoint = (await this.options().catch(() => undefined))?.oidc?.metadata.token_endpoint;
    return endpoint === undefined ? undefined : new URL(endpoint).origin;
  }
}
