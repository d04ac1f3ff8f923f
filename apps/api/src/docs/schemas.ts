import { Type } from '@sinclair/typebox';
import { EraseDto, ERASURE_RESPONSE } from '@whocould/erasure';
import { EventEnvelope, type EventCatalog } from '@whocould/events';
import {
  CHECK_BATCH_RESPONSE,
  QUESTIONS,
  RETRACTION_RESPONSE,
  SIMULATION_RESPONSE,
} from '@whocould/queries';
import { REVIEW_SCHEMAS } from '@whocould/reviews';
import { toJsonSchema } from '@whocould/validation';
import { STATUS_BY_CODE } from '../http/problem.filter';
import { AUDIT_SCHEMAS } from './audit-schemas';
import { answerSchemaName } from './route.decorators';
import { COUNT, NULLABLE_TEXT, OBJECT, TEXT, TEXTS } from './schema-helpers';

const ISSUES = Type.Array(
  Type.Object({
    index: Type.Optional(COUNT),
    line: Type.Optional(COUNT),
    field: TEXT,
    message: TEXT,
  }),
);

const ID_COUNTS = Type.Object({ exact: COUNT, matched: COUNT, new: COUNT });

const TABLES = Type.Array(
  Type.Object({
    file: Type.Optional(TEXT),
    sheet: Type.Optional(TEXT),
    line: COUNT,
    columns: Type.Array(Type.Object({ header: TEXT, key: TEXT, field: NULLABLE_TEXT })),
    rows: Type.Array(Type.Object({ line: COUNT, cells: TEXTS })),
  }),
  { description: "How a spreadsheet's columns were read, with its first rows" },
);

const RECEIPT = Type.Object({
  accepted: COUNT,
  duplicates: COUNT,
  position: COUNT,
  import: Type.Optional(Type.Integer({ description: 'The id by which it can be retracted' })),
  ids: Type.Optional(
    Type.Object(
      {
        counts: Type.Object({ user: ID_COUNTS, group: ID_COUNTS, space: ID_COUNTS }),
        matched: Type.Array(Type.Object({ kind: TEXT, text: TEXT, id: TEXT, by: TEXT })),
        new: Type.Array(Type.Object({ kind: TEXT, id: TEXT })),
      },
      {
        description:
          "What a spreadsheet's names were taken to be. Up to 100 of each kind are listed",
      },
    ),
  ),
  list: Type.Optional(
    Type.Object({
      name: TEXT,
      asOf: TEXT,
      rows: COUNT,
      added: COUNT,
      removed: COUNT,
      heldBack: COUNT,
    }),
  ),
  from: Type.Optional(Type.String({ description: 'For a policy: from when it is in force' })),
  ignored: Type.Optional(Type.Integer({ description: "Qlik's events that say nothing of access" })),
  redacted: Type.Optional(
    Type.Integer({ description: 'Events that were stored without the text of an erased person' }),
  ),
  quarantined: Type.Optional(COUNT),
  setAside: Type.Optional(ISSUES),
  warnings: Type.Optional(TEXTS),
  dryRun: Type.Optional(
    Type.Object({ types: OBJECT, samples: Type.Array(OBJECT), tables: Type.Optional(TABLES) }),
  ),
  changes: Type.Optional(
    Type.Pick(RETRACTION_RESPONSE, ['items', 'hasMore'], {
      description: 'With `showChanges`: the first 1,000 gains and losses',
    }),
  ),
  newTenant: Type.Optional(
    Type.Object({ similar: TEXTS }, { description: 'Present if the import creates the tenant' }),
  ),
});

const SNAPSHOT_OUTCOME = Type.Object({
  asOf: TEXT,
  isBaseline: Type.Boolean(),
  differences: COUNT,
  changes: Type.Array(Type.Object({ type: TEXT, data: OBJECT }), {
    description: 'The first 100',
  }),
  heldBack: Type.Integer({ description: 'Removals that wait for `confirmRemovals`' }),
  quarantined: COUNT,
  warnings: TEXTS,
  position: COUNT,
  import: Type.Optional(COUNT),
});

const PROBLEM = Type.Object({
  type: TEXT,
  title: TEXT,
  status: COUNT,
  code: Type.String({ description: 'Stable, for programs', enum: Object.keys(STATUS_BY_CODE) }),
  detail: TEXT,
  errors: Type.Optional(ISSUES),
  suggestions: Type.Optional(TEXTS),
  remedies: Type.Optional(
    Type.Array(Type.Object({ parameter: TEXT, value: TEXT }), {
      description: 'Parameters that would settle a refused spreadsheet',
    }),
  ),
  tables: Type.Optional(TABLES),
  resumeAfter: Type.Optional(
    Type.String({ description: 'If an erasure ended the feed: the same place in the new one' }),
  ),
  candidates: Type.Optional(
    Type.Array(Type.Object({ id: TEXT, name: NULLABLE_TEXT, email: Type.Optional(NULLABLE_TEXT) })),
  ),
});

const QUARANTINE_ITEM = Type.Object({
  id: COUNT,
  tenant: NULLABLE_TEXT,
  status: Type.String({ enum: ['waiting', 'stored', 'dismissed'] }),
  receivedAt: TEXT,
  origin: OBJECT,
  reason: Type.Pick(PROBLEM, ['code', 'detail', 'errors']),
  payload: TEXT,
  encoding: Type.String({ enum: ['utf-8', 'base64'] }),
});

/** The named schemas of the OpenAPI document. */
export function buildComponentSchemas(catalog: EventCatalog): Record<string, object> {
  return {
    ...Object.fromEntries(
      Object.entries(QUESTIONS).map(([name, { response }]) => [answerSchemaName(name), response]),
    ),
    Checks: Type.Array(
      Type.Object({
        user: TEXT,
        space: TEXT,
        action: TEXT,
        resource: Type.Optional(TEXT),
        at: Type.Optional(TEXT),
      }),
    ),
    ChecksAnswer: CHECK_BATCH_RESPONSE,
    Event: { oneOf: eventSchemas(catalog) },
    Receipt: RECEIPT,
    Mappings: Type.Object({ items: Type.Array(Type.Object({ name: TEXT, options: OBJECT })) }),
    SavedLists: Type.Array(
      Type.Object({ name: TEXT, content: Type.Union([OBJECT, Type.Array(OBJECT)]) }),
    ),
    SnapshotOutcome: SNAPSHOT_OUTCOME,
    Rebuilt: Type.Object({ position: COUNT, corrections: COUNT, feedRestarted: Type.Boolean() }),
    Tenants: Type.Object({ items: Type.Array(Type.Object({ tenant: TEXT, position: COUNT })) }),
    QuarantineItem: QUARANTINE_ITEM,
    QuarantinePage: Type.Object({ items: Type.Array(QUARANTINE_ITEM), next: NULLABLE_TEXT }),
    Simulation: SIMULATION_RESPONSE,
    Retracted: RETRACTION_RESPONSE,
    Erase: toJsonSchema(EraseDto),
    Erased: ERASURE_RESPONSE,
    ...AUDIT_SCHEMAS,
    ...REVIEW_SCHEMAS,
    Health: Type.Object({ status: TEXT }),
    Problem: PROBLEM,
  };
}

function eventSchemas({ families }: EventCatalog): object[] {
  const envelope = toJsonSchema(EventEnvelope);
  return families.flatMap(({ name, events }) =>
    Object.entries(events).map(([type, { shape }]) => ({
      ...envelope,
      title: type,
      description: `Of the family ${name}`,
      properties: { ...envelope.properties, type: { const: type }, data: toJsonSchema(shape) },
    })),
  );
}
