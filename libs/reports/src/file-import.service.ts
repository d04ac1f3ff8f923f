import { Injectable } from '@nestjs/common';
import { chunksOf, findSimilarNames, formatCount, identityKey } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import {
  type ByteSource,
  type ImportOptions,
  type IngestResult,
  IngestService,
  LIMITS,
  type ListFile,
  SavedMappingsService,
} from '@whocould/ingest';
import {
  parseImportQuery,
  parseQuery,
  type RawParameters,
  type ReadSnapshot,
  SIMULATE_SPEC,
  simulate,
  type SimulationResponse,
  SnapshotService,
} from '@whocould/queries';
import { type NewEntry, Store } from '@whocould/storage';

const MAX_CHANGES = 1000;
const EVENTS_PER_READ = 2000;

/** Who imports, and what the answer may tell them. */
export interface Importer {
  readonly sender: string;
  readonly mayRead: boolean;
  /** Whether they may add an export to a tenant that has events. */
  readonly mayBackdate: boolean;
  /** The tenants that they may know of, or null for all. */
  readonly tenants: readonly string[] | null;
  readonly onProgress?: (events: number) => void;
}

export interface ImportResult extends IngestResult {
  /** Present if the import creates the tenant, with the names that may have been meant instead. */
  readonly newTenant?: { readonly similar: readonly string[] };
  /** With `showChanges`: who would gain and lose what. */
  readonly changes?: { readonly items: SimulationResponse['items']; readonly hasMore: boolean };
}

/** An import as a person asks for it: with a saved mapping, a word on a new tenant, and a preview of its effect. */
@Injectable()
export class FileImportService {
  constructor(
    private readonly ingestor: IngestService,
    private readonly mappings: SavedMappingsService,
    private readonly snapshots: SnapshotService,
    private readonly store: Store,
    private readonly catalog: EventCatalog,
  ) {}

  importFile(
    tenant: string,
    read: () => ByteSource,
    raw: RawParameters,
    by: Importer,
  ): Promise<ImportResult> {
    return this.run(tenant, raw, by, (options) => this.ingestor.ingestFile(tenant, read, options));
  }

  importList(
    tenant: string,
    files: readonly ListFile[],
    raw: RawParameters,
    by: Importer,
  ): Promise<ImportResult> {
    return this.run(tenant, raw, by, (options) => this.ingestor.ingestList(tenant, files, options));
  }

  private async run(
    tenant: string,
    raw: RawParameters,
    { sender, mayRead, mayBackdate, tenants, onProgress }: Importer,
    ingest: (options: ImportOptions) => Promise<IngestResult>,
  ): Promise<ImportResult> {
    const given = parseImportQuery(raw);
    const saved =
      given.mapping === undefined ? {} : await this.mappings.load(tenant, given.mapping, given);
    // Parsed again, because a saved zone says when the day of `asOf` begins.
    const query = parseImportQuery({ ...raw, ...saved });
    const { dryRun, saveMapping, showChanges } = query;
    if (saveMapping !== undefined) await this.mappings.assertCanSave(tenant, saveMapping);

    const isNew = (await this.store.log.head(tenant)) === 0;
    const entries: NewEntry[] = [];
    const collect = (chunk: readonly NewEntry[]): void => {
      if (entries.length <= LIMITS.previewEvents) entries.push(...chunk);
    };
    const wantsChanges = showChanges && mayRead;
    const dateOrders = new Set([query.dateOrder].filter((order) => order !== undefined));
    const result = await ingest({
      ...query,
      sender,
      onProgress,
      mayBackdate,
      hidesLedger: !mayRead,
      onDryRunEntries: wantsChanges ? collect : undefined,
      onDateOrderFound: (order) => dateOrders.add(order),
    });
    if (saveMapping !== undefined && !dryRun) {
      const [dateOrder] = dateOrders.size === 1 ? dateOrders : [];
      await this.mappings.save(tenant, saveMapping, { ...query, dateOrder });
    }
    return {
      ...result,
      ...(isNew &&
        result.accepted > 0 && {
          newTenant: { similar: await this.findSimilarTenants(tenant, tenants) },
        }),
      ...(wantsChanges && (await this.previewChanges(tenant, entries, result, isNew))),
    };
  }

  private async findSimilarTenants(
    tenant: string,
    visible: Importer['tenants'],
  ): Promise<string[]> {
    const names = (await this.store.log.heads()).map(({ name }) => name);
    return findSimilarNames(
      tenant,
      names.filter((name) => name !== tenant && (visible?.includes(name) ?? true)),
    );
  }

  private async previewChanges(
    tenant: string,
    entries: readonly NewEntry[],
    { warnings = [], position, accepted }: IngestResult,
    isNew: boolean,
  ): Promise<Pick<ImportResult, 'changes' | 'warnings'>> {
    if (entries.length > LIMITS.previewEvents) {
      const limit = formatCount(LIMITS.previewEvents, 'event');
      return {
        warnings: [...warnings, `Gains and losses are not worked out for more than ${limit}.`],
      };
    }
    const { log, clock } = this.store;
    const query = parseQuery(
      tenant,
      'import',
      SIMULATE_SPEC,
      { limit: String(MAX_CHANGES) },
      clock(),
    );
    const preview = async (snapshot: ReadSnapshot): Promise<SimulationResponse> =>
      simulate(snapshot, query, await withoutStored(snapshot, entries), log, this.catalog);
    const { items, next } = isNew
      ? await this.snapshots.readEmpty(tenant, preview)
      : await this.snapshots.read(
          tenant,
          { minPosition: Math.min(position - accepted, await log.head(tenant)) },
          preview,
        );
    return { changes: { items, hasMore: next !== null } };
  }
}

/** The events that the log would not skip as duplicates. */
async function withoutStored(
  { views }: ReadSnapshot,
  entries: readonly NewEntry[],
): Promise<string[]> {
  const seen = new Set<string>();
  for (const chunk of chunksOf(entries, EVENTS_PER_READ)) {
    for (const header of await views.events.findByIdentities(chunk)) seen.add(identityKey(header));
  }
  return entries
    .filter((entry) => !seen.has(identityKey(entry)) && seen.add(identityKey(entry)))
    .map(({ event }) => event);
}
