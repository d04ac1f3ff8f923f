import { Injectable } from '@nestjs/common';
import { ensureDefined, hasErrorCode, LedgerError, type Position } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import { ProjectionRunner } from '@whocould/projection';
import { SnapshotService, TenantsService } from '@whocould/queries';
import { type ErasureStore, type RecordCounts, Store } from '@whocould/storage';
import type { EraseDto } from './erase.dto';
import type { ErasurePlan } from './erasure-plan';
import { ErasurePlanner } from './erasure-planner';
import type { ErasureResponse } from './erasure.response';

const QUARANTINED_PER_READ = 20;

const EVENTSTORE_REFUSAL =
  'A log in EventStoreDB cannot be edited, so nothing was erased. Export the tenant, import the export into a ' +
  'ledger on SQLite or PostgreSQL, and erase there. Then delete the old stream, scavenge, and drop the old database.';

interface Outcome extends Pick<ErasureResponse, 'erasure' | 'isUser'> {
  readonly records: RecordCounts;
  readonly isRepeat: boolean;
}

/**
 * Erases a person in three steps. One transaction redacts the log and the records, and appends the erasure.
 * The projector then builds the views again, and the store clears its files. Only then is it done.
 */
@Injectable()
export class ErasureService {
  constructor(
    private readonly store: Store,
    private readonly catalog: EventCatalog,
    private readonly projection: ProjectionRunner,
    private readonly snapshots: SnapshotService,
    private readonly tenants: TenantsService,
  ) {}

  /** Running it again for the same person finishes an erasure that was cut off. */
  async erase(tenant: string, request: EraseDto, actor?: string): Promise<ErasureResponse> {
    const { erasures, log } = this.store;
    if (!erasures) throw new LedgerError('invalid-request', EVENTSTORE_REFUSAL);
    await this.tenants.requireHead(tenant);
    // If the views cannot be built, that must show before anything is erased.
    await this.projection.catchUp(tenant);
    const userIds = await this.loadUserIds(tenant);
    let planner = await ErasurePlanner.open(log, this.catalog, tenant, request, userIds);
    let plan = await planner.update();
    const { isUser } = planner;
    // This throws the error for an unknown user, with its near matches.
    if (!planner.isOnRecord)
      await this.snapshots.read(tenant, {}, (each) => each.key('user', request.user));

    if (request.dryRun) {
      const redactor = plan.redactorAt(0);
      const records = {
        ...(await erasures.countRecords(tenant, redactor)),
        ...(await erasures.countRecords(tenant, redactor, 'controls')),
      };
      return this.describe(tenant, plan, {
        erasure: null,
        isUser,
        records,
        isRepeat: planner.isRepeat(plan),
      });
    }
    const receipt = await erasures.apply(tenant, actor, async () => {
      if ((await log.lastErasure(tenant)) !== planner.lastErasure)
        planner = await ErasurePlanner.open(log, this.catalog, tenant, request, userIds);
      plan = await planner.update();
      const redactor = plan.redactorAt(plan.head + 1);
      if (
        planner.isRepeat(plan) &&
        Object.keys(await erasures.countRecords(tenant, redactor)).length === 0
      )
        return undefined;
      const { reason } = request;
      return {
        redactor,
        positions: plan.positions,
        record: (each, now) => plan.toEntries(each, { reason, actor, now }),
      };
    });
    if (receipt) this.projection.notifyOfAppend(tenant, receipt);
    const erasure = receipt
      ? plan.head + 1
      : ensureDefined(planner.own.at(-1), 'an erasure').position;
    const swept = await this.finish(erasures, tenant, erasure);
    return this.describe(tenant, plan, {
      erasure,
      isUser,
      records: { ...receipt?.records, ...swept },
      isRepeat: !receipt,
    });
  }

  private async finish(
    erasures: ErasureStore,
    tenant: string,
    erasure: Position,
  ): Promise<RecordCounts> {
    try {
      const unfinished = await erasures.unfinished(tenant);
      if (unfinished === 0) return {};
      await this.projection.catchUp(tenant);
      const swept = await erasures.sweep(tenant);
      await this.store.purge();
      await erasures.markFinished(tenant, unfinished);
      return swept;
    } catch (error) {
      // The message of an unavailable store may name files and hosts.
      const cause = hasErrorCode(error, 'store-busy', 'views-behind') ? ` ${error.message}` : '';
      throw new LedgerError(
        'erasure-unfinished',
        `The erasure is recorded at position ${erasure}, but its text may still be in the views or the files.${cause} Run it again to finish it.`,
        {},
        { cause: error },
      );
    }
  }

  private loadUserIds(tenant: string): Promise<string[]> {
    return this.store.views.read(tenant, async (views) =>
      ((await views?.entities.findByKind('user')) ?? []).map(({ id }) => id),
    );
  }

  private async describe(
    tenant: string,
    plan: ErasurePlan,
    { erasure, records, isUser, isRepeat }: Outcome,
  ): Promise<ErasureResponse> {
    await this.searchQuarantine(tenant, plan);
    const { erased, within, remaining } = plan;
    const notes = [
      isRepeat &&
        `An earlier erasure had already redacted this person${erasure === null ? '' : ', and it is finished'}.`,
      erased.user !== erased.pseudonym &&
        'The id stays. If it is personal too, erase them with --id replace.',
      remaining.list().length > 0 &&
        'What remains names another user, a space, a group or the like. If that user is the same person, erase them too.',
      (within.hasMore || remaining.hasMore) && 'Only the first texts of each kind are listed.',
      'An erasure cannot be undone. It does not reach backups, or the exports, packs, reports and messages that were handed out.',
    ];
    return {
      dryRun: erasure === null,
      user: erased.user,
      isUser,
      pseudonym: erased.pseudonym,
      erasure,
      texts: [...plan.texts],
      redacted: plan.positions.length,
      types: Object.fromEntries(plan.types),
      records,
      within: within.list(),
      remaining: remaining.list(),
      notes: notes.filter((note) => note !== false),
      position: await this.store.log.head(tenant),
    };
  }

  private async searchQuarantine(tenant: string, plan: ErasurePlan): Promise<void> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const rows = await this.store.quarantine.find({ tenant, after }, QUARANTINED_PER_READ);
      for (const { id, payload } of rows) plan.addQuarantined(id, Buffer.from(payload, 'base64'));
      after = rows[QUARANTINED_PER_READ - 1]?.id;
    }
  }
}
