import { Inject, Injectable } from '@nestjs/common';
import {
  didYouMean,
  isJsonObject,
  type ValidationIssue,
  type JsonObject,
  findSimilarNames,
  quote,
  normalizeSpelling,
} from '@whocould/domain';
import {
  type EventChange,
  type CloudEvent,
  EventEnvelope,
  EventCatalog,
  type EventTranslator,
  checkExtensionAttribute,
  toPlainEvent,
  UntranslatableEventError,
} from '@whocould/events';
import type { Chunks } from '@whocould/storage';
import { type RawFields, validateShape } from '@whocould/validation';
import { isObject } from 'class-validator';
import { InjectSettings, type Settings } from '@whocould/config';
import {
  type ValidationContext,
  isScheduled,
  validateEncodedData,
  validateUntil,
  validateForeignHeader,
  validateNotErasure,
  validateNotListEvent,
  validateTime,
} from './envelope-checks';
import { INPUT_FORMATS, type InputFormat } from './input-format';
import { type ItemValidator, type ValidationResult, invalidResult } from './validation-result';
import { LIMITS } from './limits';
import type { ParsedItem, InputItem } from './input/read-json';
import { validateNotReviewEntry } from './review-entry-check';

/** Validates each event on its own. The ledger's state is never a reason to reject one. */
@Injectable()
export class EventValidator {
  constructor(
    private readonly catalog: EventCatalog,
    @Inject(INPUT_FORMATS) private readonly formats: readonly InputFormat[],
    @InjectSettings() private readonly settings: Pick<Settings, 'recordUsage'>,
  ) {}

  /** Replaces the containers of other systems, such as the pages of an API, by the events in them. */
  unwrap(input: Chunks<InputItem>): Chunks<InputItem> {
    return this.formats.reduce((chunks, format) => format.unwrap(chunks), input);
  }

  /** The tenant named by the first event in the value. It has not been validated yet. */
  findTenant(value: unknown): unknown {
    const event = this.formats.reduce((item, format) => format.firstItemOf(item), value);
    if (!isJsonObject(event)) return undefined;
    const translator = this.catalog.parser.translatorOf(event);
    return translator ? translator.headerOf(event).tenant : event.tenantid;
  }

  /** Makes the function that validates the items of one input, in their order. */
  createItemValidator(context: ValidationContext): ItemValidator {
    const seen: { tenant?: string } = {};
    return (item, index) => {
      const { value, text, line } = item;
      if (text.length > LIMITS.eventCharacters) {
        return invalidResult(
          `An event is longer than ${LIMITS.eventCharacters.toLocaleString('en')} characters.`,
        );
      }
      const translator = this.catalog.parser.translatorOf(value);
      if (translator) return this.validateForeign(translator, item, index, context, seen);
      for (const format of this.formats) {
        const refusal = format.rejectionReason(value);
        if (refusal !== undefined) return invalidResult(refusal);
      }
      const issues = this.validateEvent(value, context);
      if (issues.length > 0) return { issues };
      const { source, id, type } = value as CloudEvent;
      if (this.isUnwantedUse(type, context)) return { ignored: true };
      return { entry: { source, id, event: text, parsed: value, index, line }, type };
    };
  }

  /**
   * Validates another system's event by the changes it translates to. The sender cannot fix such an event,
   * so one that cannot be translated is quarantined and does not fail the batch.
   */
  private validateForeign(
    translator: EventTranslator,
    { value, text, line }: ParsedItem,
    index: number,
    context: ValidationContext,
    seen: { tenant?: string },
  ): ValidationResult {
    const event = value as JsonObject;
    const header = translator.headerOf(event);
    let changes: EventChange[];
    try {
      changes = translator.translate(event);
    } catch (error) {
      if (!(error instanceof UntranslatableEventError)) throw error;
      return {
        setAside: [
          {
            field: 'data',
            message: `of ${quote(header.type)} is not understood: ${error.message}`,
          },
        ],
      };
    }
    if (changes.length === 0 || changes.some(({ type }) => this.isUnwantedUse(type, context)))
      return { ignored: true };

    // The other system's tenant id may differ from the ledger's, but one input must not mix two tenants.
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
      ...validateForeignHeader(header, context),
      ...changes.flatMap(({ type, data }) => this.validateData(type, data)),
    ];
    if (issues.length > 0) return { setAside: issues };
    return {
      entry: { ...translator.identityOf(event), event: text, index, line },
      type: header.type,
      isForeign: true,
      externalTenant: header.tenant === undefined ? undefined : { translator, id: header.tenant },
    };
  }

  /** An export is restored whole, with whatever use it holds. */
  private isUnwantedUse(type: string, { isInternal }: ValidationContext): boolean {
    return type === 'access.used' && !this.settings.recordUsage && !isInternal;
  }

  private validateEvent(received: unknown, context: ValidationContext): ValidationIssue[] {
    if (!isObject<RawFields>(received))
      return [{ field: '', message: 'An event must be a JSON object.' }];
    const encodingIssues = validateEncodedData(received);
    if (encodingIssues.length > 0) return encodingIssues;
    const event = toPlainEvent(received);
    const issues = validateShape(EventEnvelope, event, '', checkExtensionAttribute);
    const isValid = (name: string): boolean => !issues.some(({ field }) => field === name);
    const { type, time, tenantid, notbefore, data } = event as unknown as EventEnvelope;

    if (isValid('time')) issues.push(...validateTime(time, context, isScheduled(event)));
    if (
      notbefore !== undefined &&
      ['notbefore', 'time'].every(isValid) &&
      Date.parse(notbefore) > Date.parse(time)
    ) {
      issues.push({ field: 'notbefore', message: 'must not be later than time' });
    }
    if (isValid('tenantid') && (tenantid ?? context.tenant) !== context.tenant) {
      const message = `differs from the tenant addressed, ${quote(context.tenant)}`;
      issues.push({ field: 'tenantid', message });
    }
    const more = isValid('type') ? this.validateData(type, isValid('data') ? data : undefined) : [];
    if (issues.length + more.length > 0) return issues.concat(more).slice(0, LIMITS.issuesPerEvent);
    const envelope = event as unknown as EventEnvelope;
    return [
      ...validateUntil(envelope),
      ...(context.isInternal ? [] : validateNotListEvent(envelope)),
      ...(context.isInternal ? [] : validateNotReviewEntry(envelope)),
      ...(context.isInternal ? [] : validateNotErasure(envelope)),
    ];
  }

  private validateData(type: string, data: object | undefined): ValidationIssue[] {
    const known = this.catalog.definitionOf(normalizeSpelling(type));
    if (!known) {
      const hint = didYouMean(findSimilarNames(type, this.catalog.types).slice(0, 2));
      return [{ field: 'type', message: `is ${quote(type)}, which is not an event type.${hint}` }];
    }
    if (!data) return [];
    const issues = validateShape(known.shape, data as RawFields, 'data.');
    return issues.length > 0 ? issues : (known.check?.(data) ?? []);
  }
}
