import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DAY_MS, formatTime, LedgerError, listed, type ValidTime } from '@whocould/domain';
import type { Change } from '@whocould/events';
import { MessageIngestor, Quarantine } from '@whocould/ingest';
import { ProjectionRunner } from '@whocould/projection';
import { emptyState, Reader, type TenantState, tenantStateAt } from '@whocould/queries';
import { Store } from '@whocould/storage';
import { type Difference, differencesBetween } from './differences';
import { type Earlier, earlierSnapshots, IN_DOUBT, WITH_WARNINGS } from './earlier-snapshots';
import { type ListedState, listedStateOf } from './listed-state';
import { doubtLicences, type Lists } from './lists';
import { massRemovals } from './mass-removals';

const SOURCE = 'qlik-snapshot';
const [MAX_WARNINGS, MAX_WARNING_LENGTH, MAX_LISTED_CHANGES] = [100, 1000, 100];

export interface SnapshotOptions {
  readonly asOf: ValidTime;
  /** When the fetching began, since a snapshot takes many calls. */
  readonly startedAt?: ValidTime;
  readonly confirmRemovals?: boolean;
  readonly dryRun?: boolean;
  readonly sender?: string;
  /** For saved lists, which are recorded as an import. */
  readonly files?: readonly string[];
}

export interface SnapshotOutcome {
  readonly asOf: string;
  /** The first snapshot is the baseline. What a later one finds is drift. */
  readonly isBaseline: boolean;
  readonly differences: number;
  /** The first hundred. */
  readonly changes: readonly Change[];
  /** Removals that were left out, until someone confirms them. */
  readonly heldBack: number;
  readonly quarantined: number;
  readonly warnings: readonly string[];
  readonly position: number;
  readonly import?: number;
}

interface Comparison extends Earlier {
  readonly state: TenantState;
  readonly differences: Difference[];
  readonly asOf: ValidTime;
}

/** Holds a snapshot against the ledger, and records each difference as an event. */
@Injectable()
export class Snapshots {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly messages: MessageIngestor,
    private readonly quarantine: Quarantine,
    private readonly projection: ProjectionRunner,
  ) {}

  async apply(tenant: string, lists: Lists, options: SnapshotOptions): Promise<SnapshotOutcome> {
    const { store } = this;
    if (options.asOf > store.clock() + DAY_MS)
      throw new LedgerError('invalid-request', 'A snapshot cannot be as of the future.');
    if (!options.confirmRemovals) doubtLicences(lists);
    const [snapshot, head] = [listedStateOf(lists), await store.log.head(tenant)];
    const { state, differences, previous, asOf, wasInDoubt } = await this.compare(
      tenant,
      head,
      snapshot,
      options,
    );

    const mass = options.confirmRemovals ? [] : massRemovals(differences, state, wasInDoubt);
    // One kind of mass absence casts doubt on the whole snapshot, so no removal at all is made.
    const kept = differences
      .filter(({ removes }) => mass.length === 0 || !removes)
      .map(({ change }) => change);
    const doubt = `The snapshot lacks ${listed(mass, 'and')}. A weak credential looks like this, so nothing was revoked. If they are really gone, run it again with --confirm-removals.`;
    const warnings = brief([...(mass.length > 0 ? [doubt] : []), ...lists.warnings]);

    const found = {
      time: formatTime(asOf),
      foundby: 'snapshot',
      notbefore: previous === undefined ? undefined : formatTime(previous),
    };
    const marker: Change = { type: 'snapshot.taken', data: { warnings } };
    const isInDoubt = mass.length > 0 || (wasInDoubt && !options.confirmRemovals);
    const suffix = isInDoubt ? IN_DOUBT : WITH_WARNINGS;
    const events = [
      ...kept.map((change) => eventOf(change, found, head)),
      eventOf(marker, { ...found, notbefore: undefined }, 0, warnings.length > 0 ? suffix : ''),
    ];
    const recorded = options.dryRun
      ? { quarantined: 0 }
      : await this.record(tenant, events, options);
    return {
      asOf: found.time,
      isBaseline: previous === undefined,
      differences: kept.length,
      changes: kept.slice(0, MAX_LISTED_CHANGES),
      heldBack: differences.length - kept.length,
      ...recorded,
      warnings,
      position: await store.log.head(tenant),
    };
  }

  private async compare(
    tenant: string,
    head: number,
    snapshot: ListedState,
    options: SnapshotOptions,
  ): Promise<Comparison> {
    const { asOf, startedAt = asOf } = options;
    const against = (state: TenantState, time: ValidTime, earlier: Earlier): Comparison => {
      return { state, differences: differencesBetween(state, snapshot), asOf: time, ...earlier };
    };
    if (head === 0)
      return against(emptyState(), startedAt, { previous: undefined, wasInDoubt: false });
    await this.projection.catchUp(tenant);
    return this.reader.read(tenant, { minPosition: head }, async (reading) => {
      const earlier = await earlierSnapshots(reading, startedAt);
      const atStart = against(await tenantStateAt(reading, startedAt), startedAt, earlier);
      // A baseline is dated to its start, so that the events of the meantime apply on top of it.
      if (earlier.previous === undefined || startedAt === asOf) return atStart;
      // What changed while the lists were being fetched differs at one end only, and is no drift.
      const atEnd = against(await tenantStateAt(reading, asOf), asOf, earlier);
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
    { sender, files, asOf }: SnapshotOptions,
  ): Promise<Pick<SnapshotOutcome, 'quarantined' | 'import'>> {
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
    await quarantine.admit(rejections);
    return { quarantined: rejections.length, ...(id !== undefined && { import: id }) };
  }
}

/** `head` makes the id new each time that the same difference is found anew. */
function eventOf({ type, data }: Change, attributes: object, head: number, suffix = ''): object {
  const content = { type, ...attributes, data };
  const id =
    hash('sha256', `${head} ${JSON.stringify(content)}`, 'base64url').slice(0, 22) + suffix;
  return { specversion: '1.0', id, source: SOURCE, ...content };
}

function brief(warnings: string[]): string[] {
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
