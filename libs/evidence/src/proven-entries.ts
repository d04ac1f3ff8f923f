import { tryParseJson } from '@whocould/domain';
import {
  bearsOnErasure,
  type ErasureSummary,
  leafOf,
  type LogEntry,
  RedactionAudit,
} from '@whocould/storage';
import type { Checkpoint } from './note';
import { isValidInclusionProof } from './proofs';
import { tamperedError } from './tampered';

/** An entry's canonical JSON, and its inclusion proof in base64. */
export interface ProvenEntry {
  readonly entry: string;
  readonly proof: readonly string[];
}

interface ParsedEntry {
  readonly event: unknown;
  readonly position: unknown;
  readonly recordedAt: string;
}

/** Checks that the entries of a pack or a package are in a signed tree. */
export class EntryVerifier {
  private readonly toAudit = new Map<number, string>();
  private count = 0;

  constructor(private readonly checkpoint: Checkpoint) {}

  /** A redacted entry is not proven until `finish` has returned. */
  verify({ entry, proof }: ProvenEntry): LogEntry {
    this.count++;
    const position = Number(/,"position":(\d+),"recordedAt":"[^"]*"}$/.exec(entry.slice(-80))?.[1]);
    const hashes = proof.map((hash) => Buffer.from(hash, 'base64'));
    const parsed = tryParseJson(entry) as ParsedEntry | undefined;
    if (
      parsed?.position !== position ||
      (this.toAudit.get(position) ?? entry) !== entry ||
      !isValidInclusionProof(leafOf(entry), position - 1, hashes, this.checkpoint)
    ) {
      throw tamperedError(
        `${position ? `Position ${position}` : `Entry ${this.count} of the pack`} is not in the signed tree as the pack has it.`,
      );
    }
    if (bearsOnErasure(entry)) this.toAudit.set(position, entry);
    return {
      event: JSON.stringify(parsed.event),
      position,
      recordedAt: Date.parse(parsed.recordedAt),
    };
  }

  /** Throws unless erasures among the entries vouch for the redacted ones. Each counts only those here. */
  finish(): ErasureSummary[] {
    const audit = new RedactionAudit(tamperedError, true);
    for (const [, line] of [...this.toAudit].sort(([a], [b]) => a - b)) audit.add(line);
    return audit.finish();
  }
}
