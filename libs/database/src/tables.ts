import type { Attribute, EntityKind, LabelField, Mark, Trait } from '@whocould/domain';
import type { Generated } from 'kysely';

/** The tables as the latest migrations leave them. Times are milliseconds since 1970. */
export interface Tables {
  versions: { part: string; version: number };

  // The records: primary data, which cannot be recomputed.
  tenants: {
    tenant: Generated<number>;
    name: string;
    position: number;
    recordedAt: number;
    leastVersion: Generated<number>;
    lastErasure: Generated<number>;
    unfinishedErasure: Generated<number>;
  };
  entries: {
    tenant: number;
    position: number;
    recordedAt: number;
    source: string;
    id: string;
    event: string;
    originalLeaf: string | null;
  };
  properties: { name: string; value: string };
  quarantine: {
    id: Generated<number>;
    fingerprint: string;
    tenant: string | null;
    receivedAt: number;
    origin: string;
    reason: string;
    payload: string;
    status: 'waiting' | 'stored' | 'dismissed';
  };
  /** `scopes` and `tenants` are JSON lists. Null stands for every tenant. */
  keys: {
    id: string;
    digest: string;
    name: string;
    scopes: string;
    tenants: string | null;
    createdAt: number;
    createdBy: string;
    expiresAt: number | null;
    revokedAt: number | null;
    user: string | null;
  };
  tiles: { tenant: number; level: number; tile: number; hashes: string };
  notes: { name: string; size: number; note: string };
  deliveries: { name: string; first: number; last: number; sender: string };
  /** `coverage` and `details` are JSON. */
  imports: {
    name: string;
    id: number;
    time: number;
    sender: string | null;
    first: number;
    last: number;
    duplicates: number;
    coverage: string;
    details: string;
    retractedAt: number | null;
  };
  restores: { name: string; after: number; time: number };
  runs: {
    name: string;
    run: number;
    time: number;
    by: string;
    report: string;
    position: number;
    parameters: string;
  };

  // The outbox: how far each feed has been published.
  published: { destination: string; name: string; cursor: string };

  // The controls: what must be writable while an import holds the log.
  revocations: { id: string; revokedAt: number };
  long_appends: { name: string; since: number; heldAt: number };
  /** `options` is JSON. */
  webhooks: {
    id: string;
    name: string;
    url: string;
    secret: string;
    options: string;
    createdAt: number;
    createdBy: string;
    cursor: string;
    scanned: number;
    deliveredAt: number | null;
    failures: number;
    failingSince: number | null;
    lastError: string | null;
    holder: string | null;
    heldUntil: number;
  };
  webhook_dues: { webhook: string; time: number; user: string; space: string };

  // The views: everything that is derived from the log.
  checkpoints: {
    tenant: Generated<number>;
    name: string;
    position: number;
    lastEntry: string;
    watermark: number;
    start: number;
    baseline: number;
    epoch: string;
    revision: number;
    projector: number;
    lastRetraction: number;
    lastErasure: number;
    feedId: string;
    feedLength: number;
    /** A `PausedBatch` as JSON. */
    paused: string | null;
  };
  entities: { tenant: number; key: number; kind: EntityKind; id: string };
  events: {
    tenant: number;
    position: number;
    time: number;
    recordedAt: number;
    type: string;
    actor: string | null;
    foundBy: string | null;
    notBefore: number | null;
    source: string;
    id: string;
    retractedAt: number | null;
  };
  retractions: { tenant: number; position: number; source: string; id: string };
  uses: {
    tenant: number;
    position: number;
    time: number;
    user: string;
    space: string | null;
    action: string;
    resource: string | null;
  };
  looks: { tenant: number; entity: number; look: string };
  facts: {
    tenant: number;
    entity: number;
    position: number;
    ordinal: number;
    time: number;
    attribute: Attribute;
    target: number;
    item: string;
    value: string | null;
    until: number | null;
    basis: string | null;
    retractedAt: number | null;
  };
  labels: {
    tenant: number;
    entity: number;
    position: number;
    field: LabelField;
    time: number;
    text: string;
    folded: string;
    stem: string | null;
    retractedAt: number | null;
  };
  beginnings: { tenant: number; position: number; start: number; baseline: number };
  standings: { tenant: number; key: number; body: string };
  access: {
    tenant: number;
    user: number;
    space: number;
    to: number;
    from: number;
    standing: number;
  };
  space_versions: { tenant: number; space: number; position: number };
  traits: { tenant: number; entity: number; trait: Trait; to: number; from: number; value: string };
  marks: { tenant: number; entity: number; mark: Mark };
  /** `feed-runs.ts` describes these. */
  feed_runs: {
    tenant: number;
    last: number;
    position: number;
    user: number;
    earliest: number;
    latest: number;
    changes: string;
  };
}
