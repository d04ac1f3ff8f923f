import { formatRemedy, LedgerError, type Remedy, type TablePreview } from '@whocould/domain';

const MAX_REMEDIES = 30;
const MAX_PREVIEWS = 100;

/** What reading spreadsheets found out about the files themselves. It says nothing of the ledger. */
export class SheetReport {
  readonly warnings = new Set<string>();
  readonly tables: TablePreview[] = [];
  private readonly remedies = new Map<string, Remedy>();

  addTable(preview: TablePreview): void {
    if (this.tables.length < MAX_PREVIEWS) this.tables.push(preview);
  }

  suggest(remedy: Remedy | undefined): void {
    if (remedy && this.remedies.size < MAX_REMEDIES)
      this.remedies.set(formatRemedy(remedy), remedy);
  }

  /** Adds to a refusal how the tables were read, and the parameters that would settle it. */
  explain(error: unknown): unknown {
    if (!(error instanceof LedgerError) || this.tables.length === 0) return error;
    for (const remedy of error.details.remedies ?? []) this.suggest(remedy);
    const details = {
      ...error.details,
      remedies: [...this.remedies.values()],
      tables: this.tables,
    };
    return new LedgerError(error.code, error.message, details, { cause: error.cause });
  }
}
