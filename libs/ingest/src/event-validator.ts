import { Inject, Injectable } from '@nestjs/common';
import {
  didYouMean,
  isJson,
  type Issue,
  type Json,
  nearMatches,
  quoted,
  respelled,
} from '@whocould/domain';
import {
  type Change,
  type CloudEvent,
  Envelope,
  EventCatalog,
  type EventTranslator,
  judgeExtension,
  UntranslatableEvent,
} from '@whocould/events';
import type { Chunks } from '@whocould/storage';
import { type Fields, validateShape } from '@whocould/validation';
import { isObject } from 'class-validator';
import {
  type Arrival,
  isScheduled,
  issuesOfEnd,
  issuesOfForeignHeader,
  issuesOfOwnership,
  issuesOfTime,
} from './envelope-checks';
import { INPUT_FORMATS, type InputFormat } from './input-format';
import { type Judge, type Judgement, refused } from './judgement';
import { LIMITS } from './limits';
import type { Parsed, Received } from './reading/read-json';

/** Judges an event by itself. The ledger's state is never a reason to refuse one. */
@Injectable()
export class EventValidator {
  constructor(
    private readonly catalog: EventCatalog,
    @Inject(INPUT_FORMATS) private readonly formats: readonly InputFormat[],
  ) {}

  /** Replaces the containers of other systems, such as the pages of an API, by the events in them. */
  unwrap(input: Chunks<Received>): Chunks<Received> {
    return this.formats.reduce((chunks, format) => format.unwrap(chunks), input);
  }

  /** The tenant that the first event in a value names, which is not checked yet. */
  tenantNamedIn(value: unknown): unknown {
    const event = this.formats.reduce((item, format) => format.firstItemOf(item), value);
    if (!isJson(event)) return undefined;
    const translator = this.catalog.parser.translatorOf(event);
    return translator ? translator.headerOf(event).tenant : event.tenantid;
  }

  /** Makes the function that validates the items of one input, in their order. */
  forInput(arrival: Arrival): Judge {
    const seen: { tenant?: string } = {};
    return (item, index) => {
      const { value, text, line } = item;
      if (text.length > LIMITS.eventCharacters) {
        return refused(
          `An event is longer than ${LIMITS.eventCharacters.toLocaleString('en')} characters.`,
        );
      }
      const translator = this.catalog.parser.translatorOf(value);
      if (translator) return this.validateForeign(translator, item, index, arrival, seen);
      for (const format of this.formats) {
        const refusal = format.refusalOf(value);
        if (refusal !== undefined) return refused(refusal);
      }
      const issues = this.issuesOf(value, arrival);
      if (issues.length > 0) return { issues };
      const { source, id, type } = value as CloudEvent;
      return { entry: { source, id, event: text, parsed: value, index, line }, type };
    };
  }

  /**
   * A foreign event is validated by what it translates to. Nobody can mend it at its source, so if
   * it cannot be translated it goes to the quarantine, and does not fail the others.
   */
  private validateForeign(
    translator: EventTranslator,
    { value, text, line }: Parsed,
    index: number,
    arrival: Arrival,
    seen: { tenant?: string },
  ): Judgement {
    const event = value as Json;
    const header = translator.headerOf(event);
    let changes: Change[];
    try {
      changes = translator.translate(event);
    } catch (error) {
      if (!(error instanceof UntranslatableEvent)) throw error;
      return {
        setAside: [
          {
            field: 'data',
            message: `of ${quoted(header.type)} is not understood: ${error.message}`,
          },
        ],
      };
    }
    if (changes.length === 0) return { ignored: true };

    // The system's id for a tenant need not be the ledger's name for it, but two must never be mixed.
    seen.tenant ??= header.tenant;
    if ((header.tenant ?? seen.tenant) !== seen.tenant) {
      return {
        issues: [
          {
            field: 'tenantid',
            message: `names another ${translator.system} tenant than the events before it`,
          },
        ],
      };
    }
    const issues = [
      ...issuesOfForeignHeader(header, arrival),
      ...changes.flatMap(({ type, data }) => this.issuesOfData(type, data)),
    ];
    if (issues.length > 0) return { setAside: issues };
    return {
      entry: { ...translator.identityOf(event), event: text, index, line },
      type: header.type,
      isForeign: true,
    };
  }

  private issuesOf(event: unknown, arrival: Arrival): Issue[] {
    if (!isObject<Fields>(event))
      return [{ field: '', message: 'An event must be a JSON object.' }];
    const issues = validateShape(Envelope, event, '', judgeExtension);
    const isSound = (name: string): boolean => !issues.some(({ field }) => field === name);
    const { type, time, tenantid, notbefore, data } = event as unknown as Envelope;

    if (isSound('time')) issues.push(...issuesOfTime(time, arrival, isScheduled(event)));
    if (
      notbefore !== undefined &&
      ['notbefore', 'time'].every(isSound) &&
      Date.parse(notbefore) > Date.parse(time)
    ) {
      issues.push({ field: 'notbefore', message: 'must not be later than time' });
    }
    if (isSound('tenantid') && (tenantid ?? arrival.tenant) !== arrival.tenant) {
      const message = `differs from the tenant addressed, ${quoted(arrival.tenant)}`;
      issues.push({ field: 'tenantid', message });
    }
    const more = isSound('type') ? this.issuesOfData(type, isSound('data') ? data : undefined) : [];
    if (issues.length + more.length > 0) return issues.concat(more).slice(0, LIMITS.issuesPerEvent);
    const sound = event as unknown as Envelope;
    return [...issuesOfEnd(sound), ...(arrival.isLedgersOwn ? [] : issuesOfOwnership(sound))];
  }

  private issuesOfData(type: string, data: object | undefined): Issue[] {
    const known = this.catalog.definitionOf(respelled(type));
    if (!known) {
      const hint = didYouMean(nearMatches(type, this.catalog.types).slice(0, 2));
      return [{ field: 'type', message: `is ${quoted(type)}, which is not an event type.${hint}` }];
    }
    if (!data) return [];
    const issues = validateShape(known.shape, data as Fields, 'data.');
    return issues.length > 0 ? issues : (known.check?.(data) ?? []);
  }
}
