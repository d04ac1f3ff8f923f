import { Injectable } from '@nestjs/common';
import { chunksOf, formatCount, LedgerError } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import {
  type Answer,
  MAX_PAGE_LIMIT,
  maxLimitOf,
  type PackableQuestion,
  packSpec,
  QuestionsService,
  type RawParameters,
  SnapshotService,
  validateParameters,
  type ResourceFields,
} from '@whocould/queries';
import {
  erasedMeanwhileError,
  type LogEntry,
  readVouchingEntries,
  Store,
  toCanonicalEntry,
} from '@whocould/storage';
import { CheckpointService, toBase64 } from '../checkpoint.service';
import { tamperedError } from '../tampered';
import { findEvidencePositions } from './evidence-positions';
import { type Pack, PACK_FORMAT } from './pack';
import { replayPack } from './replay';

const MAX_ENTRIES = 50_000;
const ENTRIES_PER_READ = 1000;
const CONSISTENCY_PARAMETERS = ['atPosition', 'knownAt', 'minPosition'];

@Injectable()
export class PackService {
  constructor(
    private readonly store: Store,
    private readonly snapshots: SnapshotService,
    private readonly questions: QuestionsService,
    private readonly checkpoints: CheckpointService,
    private readonly catalog: EventCatalog,
  ) {}

  async create(
    tenant: string,
    name: PackableQuestion,
    raw: RawParameters,
    by: string,
  ): Promise<Pack> {
    const given = validateParameters(packSpec(name), raw);
    const limit = maxLimitOf(name);
    const { log } = this.store;
    const lastErasure = await log.lastErasure(tenant);
    const answer = JSON.parse(
      JSON.stringify(await this.questions.ask(tenant, name, { ...given, limit })),
    ) as Answer<PackableQuestion>;
    if ('next' in answer && answer.next !== null)
      throw tooLargeError(formatCount(MAX_PAGE_LIMIT, 'item'));

    const items: { user?: string; space?: string; from?: string }[] =
      'items' in answer ? answer.items : [];
    const {
      resource,
      locations = [],
      space,
    }: ResourceFields & { space?: string } = 'resource' in answer ? answer : {};
    const places = [{ space }, ...locations].map((each) => ({ space: each.space ?? undefined }));
    const { positions, beginning } = await this.snapshots.read(
      tenant,
      { atPosition: answer.position },
      async (snapshot) => {
        if (snapshot.views.offset.lastErasure !== lastErasure) throw erasedMeanwhileError();
        const keysOf = async (kind: 'user' | 'space'): Promise<number[]> => [
          ...(
            await snapshot.findKeys(
              kind,
              [given, ...items, ...places].flatMap(
                (each: (typeof items)[number]) => each[kind] ?? [],
              ),
            )
          ).values(),
        ];
        const subject = {
          users: await keysOf('user'),
          spaces: await keysOf('space'),
          withShares: name === 'who' || given.resource !== undefined || given.shares === 'true',
          resource,
          withActors: name === 'why',
        };
        const { start, baseline } = snapshot.beginning;
        return {
          positions: await findEvidencePositions(snapshot, subject),
          beginning: { start, baseline },
        };
      },
    );
    if (positions.length > MAX_ENTRIES) throw tooLargeError(formatCount(MAX_ENTRIES, 'event'));
    const entries: LogEntry[] = [];
    for (const chunk of chunksOf(positions, ENTRIES_PER_READ))
      entries.push(...(await this.store.log.pick(tenant, chunk)));

    const erasures = await readVouchingEntries(log, tenant, entries);
    const { size, note } = await this.checkpoints.sign(tenant);
    const asked = Object.fromEntries(
      Object.entries(given).filter(([key]) => !CONSISTENCY_PARAMETERS.includes(key)),
    );
    const pack: Pack = {
      format: PACK_FORMAT,
      tenant,
      question: {
        name,
        parameters: 'at' in answer && answer.at ? { ...asked, at: answer.at } : asked,
      },
      answer,
      beginning,
      entries: await proveEntries(this.store.trees, tenant, entries, size),
      ...(erasures.length > 0 && {
        erasures: await proveEntries(this.store.trees, tenant, erasures, size),
      }),
      checkpoint: note,
    };
    const { mismatchedFields } = await replayPack(pack, entries, this.catalog);
    if ((await log.lastErasure(tenant)) !== lastErasure) throw erasedMeanwhileError();
    if (mismatchedFields.length > 0) {
      throw tamperedError(
        `The log does not bear out the answer's ${mismatchedFields.join(', ')}, so no pack was made. Run \`whocould verify\`.`,
      );
    }
    await this.store.trail.addReportRun(tenant, {
      time: this.store.clock(),
      by,
      report: `pack/${name}`,
      position: answer.position,
      parameters: JSON.stringify(given),
    });
    return pack;
  }
}

/** Each entry's bytes, with the proof that it is in the tree of this size. */
export function proveEntries(
  trees: Store['trees'],
  tenant: string,
  entries: readonly LogEntry[],
  size: number,
): Promise<Pack['entries']> {
  return trees.read(tenant, async (tree) => {
    const withProofs = [];
    for (const entry of entries) {
      withProofs.push({
        entry: toCanonicalEntry(entry),
        proof: (await tree.inclusionProof(entry.position, size)).map(toBase64),
      });
    }
    return withProofs;
  });
}

function tooLargeError(limit: string): LedgerError {
  return new LedgerError(
    'too-large',
    `A pack holds at most ${limit}. Ask a narrower question, or hand over an export with its checkpoint.`,
  );
}
