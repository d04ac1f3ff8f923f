import { Type } from '@sinclair/typebox';
import { SCOPES } from '@whocould/auth';
import { WEBHOOK_SCHEMAS } from '@whocould/webhooks';
import { COUNT, NULLABLE_TEXT, OBJECT, TEXT, TEXTS } from './schema-helpers';

const HASH = Type.String({ contentEncoding: 'base64' });
const PROOF = { size: COUNT, root: HASH, proof: Type.Array(HASH) };

const KEY_PERMISSIONS = {
  name: TEXT,
  scopes: Type.Array(Type.String({ enum: SCOPES })),
  tenants: Type.Union([TEXTS, Type.Null()], { description: 'Null for all' }),
};

const KEY = Type.Object({
  id: TEXT,
  ...KEY_PERMISSIONS,
  user: NULLABLE_TEXT,
  status: Type.String({ enum: ['active', 'expired', 'revoked'] }),
  createdAt: TEXT,
  createdBy: TEXT,
  expiresAt: NULLABLE_TEXT,
  revokedAt: NULLABLE_TEXT,
  key: Type.Optional(Type.String({ description: 'Only when it has just been made' })),
});

const ENTITY = Type.Object({ type: TEXT, id: TEXT, properties: OBJECT });
const EVALUATION = { decision: Type.Boolean(), context: OBJECT };

/** The OpenAPI schemas of the routes for keys, webhooks, reports, evidence and AuthZEN. */
export const AUDIT_SCHEMAS = {
  KeyWish: Type.Object({
    ...KEY_PERMISSIONS,
    expiresAt: Type.Optional(NULLABLE_TEXT),
    user: Type.Optional(NULLABLE_TEXT),
  }),
  Key: KEY,
  Keys: Type.Object({ items: Type.Array(KEY) }),
  SignIn: Type.Object({
    oidc: Type.Union([
      Type.Object({
        clientId: TEXT,
        scope: TEXT,
        audience: TEXT,
        metadata: Type.Object({ issuer: TEXT }, { additionalProperties: TEXT }),
      }),
      Type.Null(),
    ]),
  }),
  Caller: Type.Object({
    id: TEXT,
    scopes: KEY_PERMISSIONS.scopes,
    user: Type.Union([
      Type.Object({
        id: TEXT,
        name: NULLABLE_TEXT,
        matchedBy: Type.String({ enum: ['subject', 'user', 'email'] }),
      }),
      Type.Null(),
    ]),
  }),
  ...WEBHOOK_SCHEMAS,
  Report: Type.Object(
    { position: COUNT, policies: TEXTS, notes: TEXTS, columns: TEXTS, items: Type.Array(OBJECT) },
    { additionalProperties: true, description: 'Each item has the fields that `columns` names' },
  ),
  Runs: Type.Object({
    items: Type.Array(
      Type.Object({
        run: COUNT,
        time: TEXT,
        by: TEXT,
        report: TEXT,
        position: COUNT,
        parameters: TEXT,
      }),
    ),
    next: NULLABLE_TEXT,
  }),
  DutyRules: Type.Array(
    Type.Object({
      name: TEXT,
      first: TEXTS,
      second: TEXTS,
      anywhere: Type.Optional(Type.Boolean()),
    }),
  ),
  Checkpoint: Type.Object({ size: COUNT, root: HASH, note: TEXT, publicKey: TEXT }),
  InclusionProof: Type.Object({ position: COUNT, entry: TEXT, leafHash: HASH, ...PROOF }),
  ConsistencyProof: Type.Object({ earlierSize: COUNT, earlierRoot: HASH, ...PROOF }),
  Pack: Type.Object({
    format: TEXT,
    tenant: TEXT,
    question: Type.Object({ name: TEXT, parameters: OBJECT }),
    answer: OBJECT,
    beginning: Type.Object({ start: COUNT, baseline: COUNT }),
    entries: Type.Array(Type.Object({ entry: TEXT, proof: PROOF.proof })),
    checkpoint: TEXT,
  }),
  AuthzenRequest: Type.Partial(
    Type.Object({
      subject: Type.Partial(ENTITY),
      action: Type.Object({ name: TEXT }),
      resource: Type.Partial(ENTITY),
      context: Type.Partial(
        Type.Object({ at: TEXT, tz: TEXT, knownAt: TEXT, atPosition: COUNT, minPosition: COUNT }),
      ),
      evaluations: Type.Array(OBJECT),
      options: Type.Object({ evaluations_semantic: TEXT }),
      page: Type.Partial(Type.Object({ token: TEXT, limit: COUNT })),
    }),
  ),
  AuthzenAnswer: Type.Partial(
    Type.Object({
      ...EVALUATION,
      evaluations: Type.Array(Type.Object(EVALUATION)),
      results: Type.Array(OBJECT),
      page: Type.Object({ next_token: TEXT, count: COUNT }),
    }),
  ),
  AuthzenConfiguration: Type.Object(
    { policy_decision_point: TEXT },
    { additionalProperties: TEXT },
  ),
};
