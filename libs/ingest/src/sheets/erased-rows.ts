import { canonicalJson, getOrAdd, type Redactor, SHEET_SOURCE } from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import { type EventLog, readEntriesAt, readRedactions } from '@whocould/storage';
import type { EventDraft } from './rows';

/** An id that was derived from a row's content, and perhaps stored again after a retraction. */
const DERIVED_ID = /^([\w-]{22}-\d+)(~\d+)?$/;

/** Lets a spreadsheet name erased people, and still add nothing when it is imported again. */
export class ErasedRows {
  private constructor(
    readonly redactor: Redactor,
    private readonly idsByContent: ReadonlyMap<string, Set<string>>,
  ) {}

  /** Undefined for a tenant that has erased nobody. */
  static async load(log: EventLog, tenant: string): Promise<ErasedRows | undefined> {
    const redactor = await log.redactor(tenant);
    if (!redactor) return undefined;
    const listed = (await readRedactions(log, tenant)).flatMap(({ data }) => data.entries);
    const positions = [...new Set(listed.map(({ position }) => position))].sort((a, b) => a - b);
    const ids = new Map<string, Set<string>>();
    for await (const entries of readEntriesAt(log, tenant, positions)) {
      for (const { event } of entries) {
        const { source, id, type, time, userid, data } = JSON.parse(event) as CloudEvent;
        const derived = source === SHEET_SOURCE ? DERIVED_ID.exec(id)?.[1] : undefined;
        if (derived)
          getOrAdd(ids, canonicalJson({ type, time, userid, data }), () => new Set()).add(derived);
      }
    }
    return new ErasedRows(redactor, ids);
  }

  redact(draft: EventDraft): EventDraft {
    const { redactor } = this;
    const { id, source = SHEET_SOURCE, actor, change } = draft;
    return {
      ...draft,
      ...(id !== undefined && redactor.identity({ source, id })),
      actor: actor && redactor.actor(actor),
      change: redactor.data(change),
    };
  }

  /** A redacted event keeps the id that came from its erased text, so it must be found by what it says now. */
  storedId(content: object, count: number): string | undefined {
    return [...(this.idsByContent.get(canonicalJson(content)) ?? [])][count - 1];
  }
}
