import { generateKeyPairSync } from 'node:crypto';
import { loadEvidence } from '@whocould/ledger';
import { ReviewFilesService, ReviewQueriesService, ReviewsService } from '@whocould/reviews';
import { day } from './events';

export const ADMIN = { id: 'admin-key', scopes: ['admin'] };
export const AUDITOR = { id: 'key:auditor', scopes: ['read'] };
export const reviewer = (user) => ({ id: `key:${user}`, user, scopes: ['review'] });

const { privateKey } = generateKeyPairSync('ed25519');

export async function bytesOf(content) {
  const pieces = [];
  for await (const piece of await content) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** Starts a review of a tenant from `openLedger`, and returns ways to act on it. */
export async function startReview(tenant, fields = {}) {
  const request = { name: 'Q1', due: day(40), ...fields };
  return reviewOf(tenant, await tenant.app.get(ReviewsService).start(tenant.name, request, ADMIN));
}

export function reviewOf({ app, name }, id) {
  const reviews = app.get(ReviewsService);
  const queries = app.get(ReviewQueriesService);
  const files = app.get(ReviewFilesService);
  const about = (actor = ADMIN, parameters = {}) => ({ tenant: name, id, actor, parameters });
  const self = {
    id,
    show: (actor) => queries.show(about(actor)),
    page: (actor, parameters) => queries.items(about(actor, parameters)),
    items: async (actor, parameters) => (await self.page(actor, parameters)).items,
    find: async (user, space, resource = null) =>
      (await self.items()).find(
        (item) => item.user === user && item.space === space && item.resource === resource,
      ),
    removals: (parameters) => queries.removals(about(ADMIN, parameters)),
    lateChanges: (actor) => queries.listLateChanges(about(actor)),
    decide: (decisions, actor = ADMIN) => reviews.decide(name, id, decisions, actor),
    revoke: async (...place) =>
      self.decide([
        { item: (await self.find(...place)).id, decision: 'revoke', reason: 'Not needed' },
      ]),
    reassign: (request) => reviews.reassign(name, id, request, ADMIN),
    signOff: (actor) => reviews.signOff(name, id, actor),
    close: () => reviews.close(name, id, ADMIN),
    workbook: (actor, parameters) => bytesOf(files.workbook(about(actor, parameters))),
    submit: (bytes, actor = ADMIN) =>
      reviews.decideFromWorkbook(name, id, [Buffer.from(bytes)], actor),
    async package(actor, parameters) {
      const { checkpoints } = await loadEvidence(app, privateKey);
      const bytes = await bytesOf(files.package(about(actor, parameters), checkpoints));
      return { bytes, keys: [checkpoints.publicKey], signer: checkpoints };
    },
  };
  return self;
}
