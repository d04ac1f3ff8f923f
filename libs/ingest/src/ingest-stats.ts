import { formatCount, type ValidationIssue, LedgerError } from '@whocould/domain';
import type { NewEntry, AppendReceipt } from '@whocould/storage';
import { LIMITS } from './limits';
import type { ListImportResult } from './lists/list-import';
import type { IdMatchReport } from './sheets/id-matcher';

const MAX_SAMPLES = 5;
const MAX_LISTED = 20;

export interface QuarantinedEvent {
  readonly text: string;
  readonly error: LedgerError;
}

/** The log's receipt, plus what happened to the rest of the input. */
export interface IngestResult extends AppendReceipt {
  /** `ignored` and `quarantined` are present if either is non-zero or the input had another system's events. */
  readonly ignored?: number;
  readonly quarantined?: number;
  /** Why the first few were quarantined. */
  readonly setAside?: readonly ValidationIssue[];
  readonly warnings?: readonly string[];
  /** For a spreadsheet: how its users, groups and spaces were matched to ids. */
  readonly ids?: IdMatchReport;
  readonly list?: ListImportResult;
  /** For a policy: from when it is in force. */
  readonly from?: string;
  /** Only for a dry run: the valid events by type, and the first few. */
  readonly dryRun?: {
    readonly types: Record<string, number>;
    readonly samples: readonly unknown[];
  };
}

/** Collects counts, warnings and quarantined events while an input is read. */
export class IngestStats {
  readonly setAside: QuarantinedEvent[] = [];
  readonly warnings = new Set<string>();
  ids: IdMatchReport | undefined;
  list: ListImportResult | undefined;
  ignored = 0;
  hasForeignEvents = false;
  private readonly types = new Map<string, number>();
  private readonly samples: string[] = [];
  private characters = 0;

  countValid(entry: NewEntry, type: string): void {
    this.types.set(type, (this.types.get(type) ?? 0) + 1);
    if (this.samples.length < MAX_SAMPLES) this.samples.push(entry.event);
  }

  addQuarantined(text: string, errors: ValidationIssue[]): void {
    this.characters += text.length;
    if (
      this.setAside.length >= LIMITS.setAsideEvents ||
      this.characters > LIMITS.setAsideCharacters
    ) {
      const message = `More than ${formatCount(this.setAside.length, 'event')} would go to the quarantine, so nothing was stored.`;
      throw new LedgerError('too-large', message, { errors: this.firstReasons() });
    }
    this.setAside.push({
      text,
      error: new LedgerError('invalid-events', 'The event cannot be stored as it is.', { errors }),
    });
  }

  toResult(receipt: AppendReceipt, isDryRun = false): IngestResult {
    const { ignored, setAside, warnings, types, samples, ids, list } = this;
    const hasExtras = ignored + setAside.length > 0 || this.hasForeignEvents;
    return {
      ...receipt,
      ...(hasExtras && { ignored, quarantined: setAside.length }),
      ...(setAside.length > 0 && { setAside: this.firstReasons() }),
      ...(warnings.size > 0 && { warnings: [...warnings] }),
      ...(ids && { ids }),
      ...(list && { list }),
      ...(isDryRun && {
        dryRun: {
          types: Object.fromEntries(types),
          samples: samples.map((text): unknown => JSON.parse(text)),
        },
      }),
    };
  }

  private firstReasons(): ValidationIssue[] {
    return this.setAside.slice(0, MAX_LISTED).flatMap(({ error }) => error.details.errors ?? []);
  }
}
