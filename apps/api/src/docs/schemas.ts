import { Type } from '@sinclair/typebox';
import { Envelope, type EventValidator, jsonSchemaOf } from '@whocould/ingest';
import { loadAnswerSchemas } from '@whocould/queries';
import { answerName } from './describe';

const [TEXT, COUNT] = [Type.String(), Type.Integer()];
const MAYBE_TEXT = Type.Union([TEXT, Type.Null()]);

const PROBLEM = Type.Object({
  type: TEXT,
  title: TEXT,
  status: COUNT,
  code: Type.String({ description: 'Stable, for programs' }),
  detail: TEXT,
  errors: Type.Optional(
    Type.Array(
      Type.Object({
        index: Type.Optional(COUNT),
        line: Type.Optional(COUNT),
        field: TEXT,
        message: TEXT,
      }),
    ),
  ),
  suggestions: Type.Optional(Type.Array(TEXT)),
  candidates: Type.Optional(
    Type.Array(Type.Object({ id: TEXT, name: MAYBE_TEXT, email: Type.Optional(MAYBE_TEXT) })),
  ),
});

const QUARANTINE_ITEM = Type.Object({
  id: COUNT,
  tenant: MAYBE_TEXT,
  status: Type.String({ enum: ['waiting', 'stored', 'dismissed'] }),
  receivedAt: TEXT,
  origin: Type.Object({}, { additionalProperties: true }),
  reason: Type.Pick(PROBLEM, ['code', 'detail', 'errors']),
  payload: TEXT,
  encoding: Type.String({ enum: ['utf-8', 'base64'] }),
});

/** The named schemas of the OpenAPI document. */
export async function namedSchemas(validator: EventValidator): Promise<Record<string, object>> {
  const { ANSWERS, BATCH_ANSWER } = await loadAnswerSchemas();
  return {
    ...Object.fromEntries(
      Object.entries(ANSWERS).map(([name, schema]) => [answerName(name), schema]),
    ),
    Checks: Type.Array(
      Type.Object({ user: TEXT, space: TEXT, action: TEXT, at: Type.Optional(TEXT) }),
    ),
    ChecksAnswer: BATCH_ANSWER,
    Event: { oneOf: eventSchemas(validator) },
    Receipt: Type.Object({ accepted: COUNT, duplicates: COUNT, position: COUNT }),
    Rebuilt: Type.Object({ position: COUNT, corrections: COUNT, feedRestarted: Type.Boolean() }),
    Tenants: Type.Object({ items: Type.Array(Type.Object({ tenant: TEXT, position: COUNT })) }),
    QuarantineItem: QUARANTINE_ITEM,
    QuarantinePage: Type.Object({ items: Type.Array(QUARANTINE_ITEM), next: MAYBE_TEXT }),
    Health: Type.Object({ status: TEXT }),
    Problem: PROBLEM,
  };
}

function eventSchemas({ families }: EventValidator): object[] {
  const envelope = jsonSchemaOf(Envelope);
  return families.flatMap(({ name, shapes }) =>
    Object.entries(shapes).map(([type, shape]) => ({
      ...envelope,
      title: type,
      description: `Of the family ${name}`,
      properties: { ...envelope.properties, type: { const: type }, data: jsonSchemaOf(shape) },
    })),
  );
}
