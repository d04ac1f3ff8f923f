import {
  formatCount,
  type TablePreview,
  type ValidationIssue,
  LedgerError,
} from '@whocould/domain';
import type { NewEntry, AppendReceipt } from '@whocould/storage';
import { LIMITS } from './limits';
import type { ListImportResult } from './lists/list-import';
import type { IdMatchReport } from './sheets/id-matcher';
import { SheetReport } from './sheets/sheet-report';
import type { ExternalTenant } from './external-tenant-guard';

const MAX_SAMPLES = 5;
const MAX_LISTED = 20;
const HIDDEN_NOTE =
  'This key lacks the scope read, so the dry run does not show what would be matched, gained or lost.';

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
    /** For a spreadsheet: how its columns were read. */
    readonly tables?: readonly TablePreview[];
  };
}

/** Collects counts, warnings and quarantined events while an input is read. */
export class IngestStats {
  readonly setAside: QuarantinedEvent[] = [];
  readonly warnings = new Set<string>();
  readonly sheets = new SheetReport();
  ids: IdMatchReport | undefined;
  list: ListImportResult | undefined;
  ignored = 0;
  hasForeignEvents = false;
  externalTenant: ExternalTenant | undefined;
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

  toResult(receipt: AppendReceipt): IngestResult {
    if (receipt.redacted)
      this.warnings.add(
        `The text of an erased person was taken out of ${formatCount(receipt.redacted, 'event')}.`,
      );
    const { ignored, setAside, ids, list } = this;
    const hasExtras = ignored + setAside.length > 0 || this.hasForeignEvents;
    const warnings = [...this.sheets.warnings, ...this.warnings];
    return {
      ...receipt,
      ...(hasExtras && { ignored, quarantined: setAside.length }),
      ...(setAside.length > 0 && { setAside: this.firstReasons() }),
      ...(warnings.length > 0 && { warnings }),
      ...(ids && { ids }),
      ...(list && { list }),
    };
  }

  /** A spreadsheet's events have the ledger's ids, and a list's show what it had, so `hidesLedger` omits them. */
  toDryRunResult(receipt: AppendReceipt, hidesLedger = false): IngestResult {
    const { tables, warnings } = this.sheets;
    const types = Object.fromEntries(this.types);
    const samples = this.samples.map((text): unknown => JSON.parse(text));
    const result = this.toResult(receipt);
    if (tables.length === 0) return { ...result, dryRun: { types, samples } };
    if (!hidesLedger) return { ...result, dryRun: { types, samples, tables } };
    return {
      ...result,
      // What a list stores is how it differs from the ledger.
      ...(this.list && {
        accepted: 0,
        duplicates: 0,
        position: receipt.position - receipt.accepted,
      }),
      ids: undefined,
      list: undefined,
      warnings: [...warnings, HIDDEN_NOTE],
      dryRun: { types: this.list ? {} : types, samples: [], tables },
    };
  }

  private firstReasons(): ValidationIssue[] {
    return this.setAside.slice(0, MAX_LISTED).flatMap(({ error }) => error.details.errors ?? []);
  }
}
