import { ERASURE_TYPE, type Position, REDACTIONS_TYPE } from '@whocould/domain';
import { leafHash } from '../tree/hashing';

/** Binds a redacted entry, and the original leaf that it holds, to an erasure. */
export interface Redaction {
  readonly position: Position;
  readonly hash: string;
}

export interface RedactionsData {
  readonly erasure: Position;
  readonly entries: readonly Redaction[];
}

export interface ErasureSummary {
  readonly position: Position;
  /** The position of the last entry that lists its redactions. */
  readonly end: Position;
  readonly recordedAt: string;
  readonly actor: string | null;
  readonly user: string;
  readonly reason: string;
  readonly redacted: number;
}

interface ParsedLine {
  readonly event?: { type?: unknown; userid?: string; data: unknown } | null;
  readonly originalLeaf?: unknown;
  readonly position: Position;
  readonly recordedAt: string;
}

/** Only the end of the line counts, since an event may have a field of the same name. */
const ORIGINAL_LEAF =
  /,"originalLeaf":"([A-Za-z0-9+/]{43}=)","position":\d+,"recordedAt":"[^"]*"}$/;
/** Spares the parsing of all other lines. */
const OF_INTEREST = new RegExp(`"originalLeaf":|"type":"(${ERASURE_TYPE}|${REDACTIONS_TYPE})"`);

export function bearsOnErasure(line: string): boolean {
  return OF_INTEREST.test(line);
}

export function redactionHash(line: string): string {
  return leafHash(line).toString('base64');
}

/** The leaf that the tree must have for a line. For a redacted one it is only a claim, until an audit accepts it. */
export function leafOf(line: string): Buffer {
  const original = ORIGINAL_LEAF.exec(line.slice(-160))?.[1];
  return original === undefined ? leafHash(line) : Buffer.from(original, 'base64');
}

/** Checks that erasures account for exactly the entries that are redacted, as they now are. */
export class RedactionAudit {
  private readonly redacted = new Map<Position, { hash: string; boundTo?: string }>();
  private readonly erasures = new Map<Position, ErasureSummary & { listed: number }>();
  private last: Position = 0;

  /** A pack has only some of the entries, so its erasures may list more than it holds. */
  constructor(
    private readonly fault: (message: string) => Error,
    private readonly isPartial = false,
  ) {}

  /** Takes each entry's canonical line, in order. Returns the leaf that the tree must have for it. */
  add(line: string): Buffer {
    if (!bearsOnErasure(line)) return leafHash(line);
    const { event, originalLeaf, position, recordedAt } = JSON.parse(line) as ParsedLine;
    if (!(position > this.last)) throw this.fault(`Position ${position} is out of place.`);
    this.last = position;
    if (event?.type === ERASURE_TYPE) {
      const { user, reason, redacted } = (event.data ?? {}) as ErasureSummary;
      const actor = event.userid ?? null;
      const summary = { position, end: position, recordedAt, actor, user, reason, redacted };
      this.erasures.set(position, { ...summary, listed: 0 });
    } else if (event?.type === REDACTIONS_TYPE) this.addRedactions(position, event.data);
    if (originalLeaf === undefined) return leafHash(line);

    if (!ORIGINAL_LEAF.test(line.slice(-160)) || event?.type === REDACTIONS_TYPE)
      throw this.unaccounted(position);
    this.redacted.set(position, { hash: redactionHash(line) });
    return leafOf(line);
  }

  /** Throws unless each redacted entry is what the last erasure to list it left there. */
  finish(): ErasureSummary[] {
    for (const [position, { hash, boundTo }] of this.redacted) {
      if (hash !== boundTo) throw this.unaccounted(position);
    }
    return [...this.erasures.values()].map(({ listed, ...erasure }) => {
      if (this.isPartial) return { ...erasure, redacted: listed };
      if (listed === erasure.redacted) return erasure;
      throw this.fault(
        `The erasure at position ${erasure.position} does not list all that it redacted.`,
      );
    });
  }

  private addRedactions(at: Position, data: unknown): void {
    const { erasure: start = 0, entries } = (data ?? {}) as Partial<RedactionsData>;
    const erasure = this.erasures.get(start);
    if (!erasure || !Array.isArray(entries))
      throw this.fault(`Position ${at} lists redactions, but belongs to no erasure.`);
    let { listed } = erasure;
    for (const each of entries as (Partial<Redaction> | null)[]) {
      const position = each?.position ?? 0;
      const entry = position < start ? this.redacted.get(position) : undefined;
      if (entry) {
        entry.boundTo = each?.hash;
        listed++;
      } else if (!this.isPartial)
        throw this.fault(
          `Position ${position} is not redacted, though the erasure at position ${start} says so.`,
        );
    }
    this.erasures.set(start, { ...erasure, end: at, listed });
  }

  private unaccounted(position: Position): Error {
    return this.fault(`Position ${position} is redacted in a way that no erasure accounts for.`);
  }
}
