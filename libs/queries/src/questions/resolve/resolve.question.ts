import {
  invalidParameterError,
  isEffectiveAt,
  distinct,
  LedgerError,
  ensureDefined,
  quote,
} from '@whocould/domain';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { CONSISTENCY_PARAMETERS } from '../../parameters/question-spec';
import { NAMED_KINDS } from '../../snapshot/named-kinds';
import { loadCandidates, buildNotFoundError } from '../../snapshot/not-found';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { RESOLVE_RESPONSE, type ResolveResponse } from './resolve.response';

const MAX_LISTED = 100;

export const RESOLVE_QUESTION = defineQuestion({
  summary: 'Find the one user, space or group that has this id, name or email',
  required: ['kind', 'text'],
  optional: CONSISTENCY_PARAMETERS,
  response: RESOLVE_RESPONSE,
  answer: withSnapshot(answerResolve),
});

/** An exact id takes priority. A name or email must match exactly one entity, counting past ones too. */
async function answerResolve(
  snapshot: ReadSnapshot,
  { params }: ParsedQuery<'kind' | 'text'>,
): Promise<ResolveResponse> {
  const { text } = params;
  const kind = NAMED_KINDS.find((each) => each === params.kind);
  if (!kind) {
    throw invalidParameterError('kind', 'must be "user", "space" or "group"');
  }
  const byId = (await snapshot.findKeys(kind, [text])).get(text);
  const labelled = await snapshot.views.labels.findByText(kind, [text]);
  // A name that was unique at the requested position still resolves, even if others have used it since.
  const knownThen = labelled.filter((label) => isEffectiveAt(label, snapshot.position));
  const knownSince = labelled.filter(({ retractedAt }) => retractedAt === null);
  const keysByName = distinct(
    (knownThen.length > 0 ? knownThen : knownSince).map(({ key }) => key),
  );
  // A name match beats an id that appears only in retracted or later events.
  const isIdMeant =
    byId !== undefined &&
    (knownThen.length === 0 ||
      (await snapshot.views.facts.filterOnRecord([byId], snapshot.position)).has(byId));
  const keys = isIdMeant ? [byId] : keysByName;
  if (keys.length === 0) throw await buildNotFoundError(snapshot, kind, text);

  const candidates = await loadCandidates(snapshot, keys.slice(0, MAX_LISTED));
  if (keys.length > 1) {
    const message = `${quote(text)} could be any of ${keys.length} ${kind}s. Name one by its id.`;
    throw new LedgerError('ambiguous-name', message, { candidates });
  }
  const { id, name, email = null } = ensureDefined(candidates[0], 'the match');
  const others = await loadCandidates(
    snapshot,
    keysByName.filter((key) => key !== keys[0]).slice(0, MAX_LISTED),
  );
  return { id, name, email, others, position: snapshot.position };
}
