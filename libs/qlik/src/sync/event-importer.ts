import {
  DAY_MS,
  formatCount,
  formatTime,
  isJsonObject,
  LedgerError,
  type Period,
  type ValidTime,
  tryParseJson,
} from '@whocould/domain';
import { LIMITS } from '@whocould/ingest';
import { USE_ACTIONS } from '../events/apps';
import { kindOf, parseEnvelope } from '../events/envelope';
import { oldestFirst, timeOfItem } from '../events/pages';
import { isAboutAccess } from '../events/translate';
import { listAuditTypes, orderTies, readAudits } from './audit-reader';
import { fetchDoubtedGroups } from './doubted-groups';
import { hasStatus } from './qlik-errors';
import { splitArchive } from './split-archive';
import { MIN_STALE_MS, SYNC_SENDER, type SyncContext, type SyncRoundResult } from './sync-context';

/** The Audits API keeps 90 days. It is not documented when a day is archived, so reads of the two overlap. */
const RETENTION_MS = 90 * DAY_MS;
/** Qlik does not say how late an event may appear in the Audits API. */
const OVERLAP_MS = 15 * 60_000;
const MISSED_POLLS_UNTIL_STALE = 3;
const USES_PER_BATCH = 1000;

const isOnlyUse = (kind: string): boolean => USE_ACTIONS.has(kind) && !isAboutAccess(kind);

/** Reads Qlik's events into the ledger for one round. Each cursor moves only past what has been stored. */
export class EventImporter {
  constructor(
    private readonly context: SyncContext,
    private readonly round: SyncRoundResult,
  ) {}

  /** Reads the events about access up to now, and leaves those past retention for `readArchive`. */
  async readRecent(since?: ValidTime): Promise<void> {
    const { client, state, services } = this.context;
    const to: number = services.store.clock();
    const retained = to - RETENTION_MS;
    const { readTo, types: known = [] } = await state.read();
    const from = Math.min(
      since ?? Infinity,
      readTo === undefined ? (since ?? retained) : readTo - OVERLAP_MS,
    );
    if (from < retained) await this.planArchive({ from, to: retained + DAY_MS });
    const types = (await listAuditTypes(client))?.filter((type) => isAboutAccess(kindOf(type)));
    const start = Math.max(from, retained);
    // Qlik may list a type later than its first event, and an earlier release read no events about apps.
    const added =
      readTo === undefined ? [] : (types?.filter((type) => !known.includes(type)) ?? []);
    const { readFrom = retained } = await state.update((old) => ({
      readFrom: Math.min(old.readFrom ?? (readTo === undefined ? start : retained), start),
    }));
    const missed = { from: Math.max(readFrom, retained), to: start };
    if (missed.from < missed.to) {
      for await (const { items } of readAudits(client, added, missed))
        await this.store(await orderTies(client, items));
    }
    await state.update(() => ({ types: [...new Set([...known, ...(types ?? [])])] }));
    for await (const { items, completeTo } of readAudits(client, types, { from: start, to })) {
      await this.store(types ? await orderTies(client, items) : items);
      const { readTo: doneTo = completeTo } = await state.update((old) => ({
        readTo: Math.max(old.readTo ?? completeTo, completeTo),
      }));
      await state.report('events', { doneTo, dueBy: this.dueBy(doneTo) });
      this.round.readTo = formatTime(doneTo);
      this.showProgress('events', completeTo);
    }
    await this.store(await fetchDoubtedGroups(this.context));
  }

  /** Reads the days of the archive that are still to be read. A run that is cut short resumes with the same day. */
  async readArchive(): Promise<void> {
    const { state } = this.context;
    const { archive } = await state.read();
    if (!archive) return;
    for (let day = archive.next; day <= archive.to; day += DAY_MS) {
      this.showProgress('archive', day);
      await this.readArchivedDay(formatTime(day).slice(0, 10));
      await state.update(() => ({ archive: { ...archive, next: day + DAY_MS } }));
    }
    await state.update(() => ({ archive: undefined }));
  }

  async readUsage(since?: ValidTime): Promise<void> {
    const { client, state, settings, services } = this.context;
    const to: number = services.store.clock();
    if (!settings.recordUsage) {
      await state.update(() => ({ usage: undefined, usageOffAt: to }));
      return state.report(
        'usage',
        { doneTo: undefined, dueBy: undefined },
        { usageRead: undefined },
      );
    }
    const retained = to - RETENTION_MS;
    const { usage: stored, usageOffAt = retained } = await state.read();
    const earlier = stored && stored.to >= retained ? stored : undefined;
    const resumeAt = earlier
      ? Math.max(earlier.from, earlier.to - OVERLAP_MS)
      : (since ?? usageOffAt);
    const from = Math.max(
      retained,
      since !== undefined && since < (earlier?.from ?? Infinity) ? since : resumeAt,
    );
    const types = (await listAuditTypes(client))?.filter((type) => isOnlyUse(kindOf(type)));
    for await (const { items, completeTo } of readAudits(client, types, { from, to })) {
      await this.store(types ? items : items.filter((item) => isOnlyUse(kindOfItem(item))));
      this.showProgress('usage', completeTo);
      if (completeTo < (earlier?.from ?? from)) continue;
      const usage = {
        from: Math.min(earlier?.from ?? from, from),
        to: Math.max(earlier?.to ?? completeTo, completeTo),
      };
      await state.update(() => ({ usage }));
      await state.report(
        'usage',
        { doneTo: usage.to, dueBy: this.dueBy(usage.to) },
        { usageRead: usage },
      );
    }
  }

  private async planArchive({ from, to }: Period): Promise<void> {
    const day = from - (from % DAY_MS);
    await this.context.state.update(({ archive }) => ({
      archive: archive && archive.from <= day ? { ...archive, to } : { from: day, next: day, to },
    }));
  }

  /** The archive has no filter and no documented order, so a day's changes are gathered and its use is not. */
  private async readArchivedDay(date: string): Promise<void> {
    const { client, settings } = this.context;
    try {
      await client.readArchive(date, async (body) => {
        const changes: unknown[] = [];
        const uses: unknown[] = [];
        for await (const texts of splitArchive(body)) {
          for (const text of texts) {
            const item = tryParseJson(text) ?? text;
            const kind = kindOfItem(item);
            if (kind === '' || isAboutAccess(kind)) changes.push(item);
            else if (settings.recordUsage && isOnlyUse(kind)) uses.push(item);
            else this.round.ignored++;
          }
          if (uses.length >= USES_PER_BATCH) await this.store(uses.splice(0));
          if (changes.length > LIMITS.auditItems)
            throw new LedgerError(
              'too-large',
              `Qlik's archive has more than ${formatCount(LIMITS.auditItems, 'change')} for ${date}.`,
            );
        }
        await this.store([...oldestFirst(changes, timeOfItem, false), ...uses]);
      });
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      const warning = "Qlik's archive has nothing for some of the days asked for.";
      if (!this.round.warnings.includes(warning)) this.round.warnings.push(warning);
    }
  }

  private async store(items: readonly unknown[]): Promise<void> {
    const { tenant, services } = this.context;
    const { round } = this;
    const delivered = await services.messages.ingest(
      items.map((item) => ({
        tenant,
        origin: { via: 'sync' },
        payload: Buffer.from(JSON.stringify(item)),
      })),
      SYNC_SENDER,
    );
    await services.quarantine.add(delivered.rejections);
    for (const count of ['accepted', 'duplicates', 'ignored'] as const)
      round[count] += delivered[count];
    round.quarantined += delivered.rejections.length;
  }

  private dueBy(doneTo: ValidTime): number {
    return (
      doneTo +
      Math.max(
        MIN_STALE_MS,
        MISSED_POLLS_UNTIL_STALE * this.context.settings.qlikPollSeconds * 1000,
      )
    );
  }

  private showProgress(part: string, time: ValidTime): void {
    this.context.onProgress(
      `Reading Qlik's ${part}: at ${formatTime(time)}, ${formatCount(this.round.accepted, 'event')} stored`,
    );
  }
}

function kindOfItem(item: unknown): string {
  return isJsonObject(item) ? parseEnvelope(item).kind : '';
}
