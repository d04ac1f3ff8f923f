import { Injectable } from '@nestjs/common';
import { type AuthScope, SCOPES } from '@whocould/auth';
import { type IdentifiedUser, identifyUser, SnapshotService } from '@whocould/queries';
import { Store } from '@whocould/storage';
import type { TenantRequest } from '../http/tenant-request';
import { callerHas, principalOf } from './key.guard';

export interface Caller {
  readonly id: string;
  readonly scopes: AuthScope[];
  readonly user: IdentifiedUser | null;
}

/** Works out the caller's scopes in the tenant of a request, and which of its users they are. */
@Injectable()
export class CallerService {
  constructor(
    private readonly snapshots: SnapshotService,
    private readonly store: Store,
  ) {}

  async of(request: TenantRequest): Promise<Caller> {
    const { id, identity } = principalOf(request);
    const user =
      identity &&
      (await this.snapshots.read(request.params.tenant, {}, (snapshot) =>
        identifyUser(snapshot, identity, this.store.clock() as number),
      ));
    return { id, scopes: SCOPES.filter((scope) => callerHas(scope, request)), user: user ?? null };
  }
}
