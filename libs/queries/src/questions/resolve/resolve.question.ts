import { badParameter, countsAt, distinct, LedgerError, present, quoted } from '@whocould/domain';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { CONSISTENCY_PARAMETERS } from '../../parameters/question-spec';
import { NAMED_KINDS } from '../../snapshot/named-kinds';
import { describeCandidates, notFound } from '../../snapshot/not-found';
import type { Reading } from '../../snapshot/reading';
import { RESOLVE_RESPONSE, type ResolveResponse } from './resolve.response';

const MAX_LISTED = 100;

export const RESOLVE_QUESTION = defineQuestion({
  summary: 'The one user, space or group that a name or email stands for',
  required: ['kind', 'text'],
  optional: CONSISTENCY_PARAMETERS,
  response: RESOLVE_RESPONSE,
  answer: inSnapshot(resolve),
});

/** An id wins. Otherwise a name or an email must have belonged to one entity only, ever. */
async function resolve(
  reading: Reading,
  { given }: Query<'kind' | 'text'>,
): Promise<ResolveResponse> {
  const { text } = given;
  const kind = NAMED_KINDS.find((each) => each === given.kind);
  if (!kind) {
    throw badParameter('kind', 'must be "user", "space" or "group"');
  }
  const byId = (await reading.findKeys(kind, [text])).get(text);
  const labelled = await reading.views.labels.called(kind, [text]);
  // A name that was clear at the position asked about stays clear, whoever has taken it since.
  const knownThen = labelled.filter((label) => countsAt(label, reading.position));
  const knownSince = labelled.filter(({ retractedAt }) => retractedAt === null);
  const called = distinct((knownThen.length > 0 ? knownThen : knownSince).map(({ key }) => key));
  // An id that only retracted or later events name gives way to a name.
  const isIdMeant =
    byId !== undefined &&
    (knownThen.length === 0 ||
      (await reading.views.facts.onRecord([byId], reading.position)).has(byId));
  const keys = isIdMeant ? [byId] : called;
  if (keys.length === 0) throw await notFound(reading, kind, text);

  const candidates = await describeCandidates(reading, keys.slice(0, MAX_LISTED));
  if (keys.length > 1) {
    const message = `${quoted(text)} could be any of ${keys.length} ${kind}s. Name one by its id.`;
    throw new LedgerError('ambiguous-name', message, { candidates });
  }
  const { id, name, email = null } = present(candidates[0], 'the match');
  const others = await describeCandidates(
    reading,
    called.filter((key) => key !== keys[0]).slice(0, MAX_LISTED),
  );
  return { id, name, email, others, position: reading.position };
}
