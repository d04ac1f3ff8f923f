import { Injectable } from '@nestjs/common';
import {
  DAY_MS,
  formatTime,
  LedgerError,
  formatList,
  type ValidTime,
  distinct,
} from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import { MessageIngestService, QuarantineService, ExternalTenantGuard } from '@whocould/ingest';
import { ProjectionRunner } from '@whocould/projection';
import { emptyState, SnapshotService, type TenantState, loadTenantState } from '@whocould/queries';
import { erasedMeanwhileError, Store } from '@whocould/storage';
import { type SnapshotDifference, diffSnapshot } from './differences';
import {
  type EarlierSnapshots,
  loadEarlierSnapshots,
  IN_DOUBT_SUFFIX,
  WARNINGS_SUFFIX,
} from './earlier-snapshots';
import { buildFoundEvent } from './found-event';
import { type ListedState, redactListedState, toListedState } from './listed-state';
import { flagTruncatedLicences, type QlikLists, qlikTenantsOf } from './lists';
import { findMassRemovals } from './mass-removals';
import { findFilteredRemovals } from './filtered-lists';
import { QlikTranslator } from '../events/qlik-translator';

const MAX_WARNINGS = 100;
const MAX_WARNING_LENGTH = 1000;
const MAX_LISTED_CHANGES = 100;
const OUT_OF_ORDER =
  'A later snapshot is on record, and stored only its differences. Import the later ones again, oldest first. Until then, the answers that this one changes after them have a caveat.';

export interface QlikSnapshotOptions {
  readonly asOf: ValidTime;
  /** When the fetching began, since a snapshot takes many calls. */
  readonly startedAt?: ValidTime;
  readonly confirmRemovals?: boolean;
  readonly dryRun?: boolean;
  readonly sender?: string;
  /** The edition to adopt, if this is the baseline of a tenant that has adopted no policy. */
  readonly edition?: string;
  /** Set if these lists were compared before, so that the log shows that they have seen the events since. */
  readonly isRepeat?: boolean;
  /** For saved lists, which are recorded as an import. */
  readonly files?: readonly string[];
}

export interface QlikSnapshotResult {
  readonly asOf: string;
  /** The first snapshot is the baseline. What a later one finds is drift. */
  readonly isBaseline: boolean;
  readonly differences: number;
  /** The first hundred differences. */
  readonly changes: readonly EventChange[];
  /** Removals that were left out, until someone confirms them. */
  readonly heldBack: number;
  readonly quarantined: number;
  readonly warnings: readonly string[];
  readonly position: number;
  readonly import?: number;
}

interface Comparison extends EarlierSnapshots {
  readonly state: TenantState;
  readonly hasPolicy: boolean;
  readonly differences: SnapshotDifference[];
  readonly asOf: ValidTime;
}

/** Compares a snapshot of Qlik's lists with the ledger, and records each difference as an event. */
@Injectable()
export class QlikSnapshotService {
  constructor(
    private readonly store: Store,
    private readonly snapshots: SnapshotService,
    private readonly messages: MessageIngestService,
    private readonly quarantine: QuarantineService,
    private readonly projection: ProjectionRunner,
    private readonly guard: ExternalTenantGuard,
  ) {}

  async apply(
    tenant: string,
    lists: QlikLists,
    options: QlikSnapshotOptions,
  ): Promise<QlikSnapshotResult> {
    const { store } = this;
    if (options.asOf > store.clock() + DAY_MS)
      throw new LedgerError('invalid-request', 'A snapshot cannot be as of the future.');
    const qlikTenants = qlikTenantsOf(lists);
    await this.assertOneTenant(tenant, qlikTenants);
    if (!options.confirmRemovals) flagTruncatedLicences(lists);
    const listedState = toListedState(lists);
    const head = await store.log.head(tenant);
    const { state, differences, previous, asOf, wasInDoubt, hasLater, hasPolicy } =
      await this.compare(tenant, head, listedState, options);

    const doubts = options.confirmRemovals
      ? []
      : describeDoubts(
          findMassRemovals(differences, state, listedState.apps.items.length, wasInDoubt),
          () => findFilteredRemovals(differences, state, lists),
        );
    // A doubt about one category makes the whole snapshot suspect, so all removals are held back.
    const applied = differences.filter(({ removes }) => doubts.length === 0 || !removes);
    const kept = applied.map(({ change }) => change);
    const { edition } = options;
    if (edition !== undefined && previous === undefined && !hasPolicy)
      kept.unshift({ type: 'policy.adopted', data: { edition } });
    const warnings = truncateWarnings([...doubts, ...lists.warnings]);

    const found = {
      time: formatTime(asOf),
      foundby: 'snapshot',
      notbefore: previous === undefined ? undefined : formatTime(previous),
    };
    const marker: EventChange = { type: 'snapshot.taken', data: { warnings } };
    const isInDoubt = doubts.length > 0 || (wasInDoubt && !options.confirmRemovals);
    const suffix = isInDoubt ? IN_DOUBT_SUFFIX : WARNINGS_SUFFIX;
    const events = [
      ...kept.map((change) =>
        buildFoundEvent(change, { ...found, qliktenant: qlikTenants[0] }, head),
      ),
      buildFoundEvent(
        marker,
        { ...found, notbefore: undefined },
        options.isRepeat ? head : 0,
        warnings.length > 0 ? suffix : '',
      ),
    ];
    const recorded = options.dryRun
      ? { quarantined: 0 }
      : await this.record(tenant, events, options);
    return {
      asOf: found.time,
      isBaseline: previous === undefined,
      differences: kept.length,
      changes: kept.slice(0, MAX_LISTED_CHANGES),
      heldBack: differences.length - applied.length,
      ...recorded,
      warnings: [
        ...warnings,
        ...distinct(lists.advice),
        ...(hasLater && kept.length > 0 ? [OUT_OF_ORDER] : []),
      ],
      position: await store.log.head(tenant),
    };
  }

  /** Throws unless these are all one Qlik tenant, and the ledger's tenant holds no other. */
  async assertOneTenant(tenant: string, qlikTenants: readonly string[]): Promise<void> {
    const check = this.guard.createCheck();
    for (const id of qlikTenants) await check(tenant, { translator: new QlikTranslator(), id });
  }

  private async compare(
    tenant: string,
    head: number,
    listed: ListedState,
    options: QlikSnapshotOptions,
  ): Promise<Comparison> {
    const { asOf, startedAt = asOf } = options;
    const redactor = await this.store.log.redactor(tenant);
    const listedState = redactListedState(listed, redactor);
    const compareWith = (
      state: TenantState,
      time: ValidTime,
      earlier: EarlierSnapshots & { hasPolicy: boolean },
    ): Comparison => ({
      state,
      differences: diffSnapshot(state, listedState),
      asOf: time,
      ...earlier,
    });
    if (head === 0)
      return compareWith(emptyState(), startedAt, {
        previous: undefined,
        wasInDoubt: false,
        hasLater: false,
        hasPolicy: false,
      });
    await this.projection.catchUp(tenant);
    return this.snapshots.read(tenant, { minPosition: head }, async (snapshot) => {
      if (snapshot.views.offset.lastErasure !== (redactor?.position ?? 0))
        throw erasedMeanwhileError();
      const earlier = {
        ...(await loadEarlierSnapshots(snapshot, startedAt)),
        hasPolicy: snapshot.adoptions.length > 0,
      };
      const atStart = compareWith(await loadTenantState(snapshot, startedAt), startedAt, earlier);
      // A baseline is dated to the start of the fetch, so that events during the fetch apply on top of it.
      if (earlier.previous === undefined || startedAt === asOf) return atStart;
      // Drift must show at both the start and the end of the fetch. Anything else changed while fetching.
      const atEnd = compareWith(await loadTenantState(snapshot, asOf), asOf, earlier);
      const early = new Set(atStart.differences.map((each) => JSON.stringify(each)));
      return {
        ...atEnd,
        differences: atEnd.differences.filter((each) => early.has(JSON.stringify(each))),
      };
    });
  }

  private async record(
    tenant: string,
    events: readonly object[],
    { sender, files, asOf }: QlikSnapshotOptions,
  ): Promise<Pick<QlikSnapshotResult, 'quarantined' | 'import'>> {
    const { messages, quarantine } = this;
    const { rejections, import: id } = await messages.ingest(
      events.map((event) => ({
        tenant,
        origin: { via: 'snapshot' },
        payload: Buffer.from(JSON.stringify(event)),
      })),
      sender,
      files && { import: { files, asOf, isSnapshot: true } },
    );
    await quarantine.add(rejections);
    return { quarantined: rejections.length, ...(id !== undefined && { import: id }) };
  }
}

function describeDoubts(mass: readonly string[], findFiltered: () => string[]): string[] {
  const remedy =
    'so nothing was revoked. If they are really gone, run it again with --confirm-removals.';
  if (mass.length > 0)
    return [
      `The snapshot lacks ${formatList(mass, 'and')}. A weak credential looks like this, ${remedy}`,
    ];
  const filtered = findFiltered();
  if (filtered.length === 0) return [];
  return [
    `The snapshot lacks some ${formatList(filtered, 'and')}. A list that was saved with a filter looks like this, ${remedy}`,
  ];
}

function truncateWarnings(warnings: string[]): string[] {
  const more =
    warnings.length > MAX_WARNINGS
      ? [`There were ${warnings.length - MAX_WARNINGS} more warnings.`]
      : [];
  return [
    ...warnings
      .slice(0, MAX_WARNINGS)
      .map((text) => text.slice(0, MAX_WARNING_LENGTH).toWellFormed()),
    ...more,
  ];
}
