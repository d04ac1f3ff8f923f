import { counted, type Issue, LedgerError } from '@whocould/domain';
import type { NewEntry, Receipt } from '@whocould/storage';
import { LIMITS } from './limits';
import type { ListOutcome } from './lists/list-import';
import type { IdReport } from './sheets/id-matcher';

const MAX_SAMPLES = 5;
const MAX_LISTED = 20;

export interface SetAside {
  readonly text: string;
  readonly error: LedgerError;
}

/** A receipt, with what became of the rest of the input. */
export interface Outcome extends Receipt {
  /** These two are there where the input had events of another system, or where one is not zero. */
  readonly ignored?: number;
  readonly quarantined?: number;
  /** Why the first few were quarantined. */
  readonly setAside?: readonly Issue[];
  readonly warnings?: readonly string[];
  /** For a spreadsheet: what its users, groups and spaces were taken to be. */
  readonly ids?: IdReport;
  readonly list?: ListOutcome;
  /** For a policy: from when it is in force. */
  readonly from?: string;
  /** Only for a dry run: the valid events by type, and the first few. */
  readonly dryRun?: {
    readonly types: Record<string, number>;
    readonly samples: readonly unknown[];
  };
}

/** Keeps count while an input is read, so that nothing in it goes unmentioned. */
export class Tally {
  readonly setAside: SetAside[] = [];
  readonly warnings = new Set<string>();
  ids: IdReport | undefined;
  list: ListOutcome | undefined;
  ignored = 0;
  hasForeignEvents = false;
  private readonly types = new Map<string, number>();
  private readonly samples: string[] = [];
  private characters = 0;

  countValid(entry: NewEntry, type: string): void {
    this.types.set(type, (this.types.get(type) ?? 0) + 1);
    if (this.samples.length < MAX_SAMPLES) this.samples.push(entry.event);
  }

  putAside(text: string, errors: Issue[]): void {
    this.characters += text.length;
    if (
      this.setAside.length >= LIMITS.setAsideEvents ||
      this.characters > LIMITS.setAsideCharacters
    ) {
      const message = `More than ${counted(this.setAside.length, 'event')} would go to the quarantine, so nothing was stored.`;
      throw new LedgerError('too-large', message, { errors: this.firstReasons() });
    }
    this.setAside.push({
      text,
      error: new LedgerError('invalid-events', 'The event cannot be stored as it is.', { errors }),
    });
  }

  outcome(receipt: Receipt, isDryRun = false): Outcome {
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

  private firstReasons(): Issue[] {
    return this.setAside.slice(0, MAX_LISTED).flatMap(({ error }) => error.details.errors ?? []);
  }
}
