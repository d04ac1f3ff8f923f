import {
  DAY_MS,
  didYouMean,
  type EventType,
  type Issue,
  nearMatches,
  quoted,
  type RecordedTime,
  respelled,
} from '@whocould/domain';
import { isObject } from 'class-validator';
import type { EventFamily } from '../event-family';
import { LIMITS } from '../limits';
import { Envelope, judgeExtension } from './envelope';
import type { Shape } from './rules';
import { type Fields, validateShape } from './validate-shape';

export interface Arrival {
  readonly tenant: string;
  readonly now: RecordedTime;
}

/** Judges an event by itself. The ledger's state is never a reason to refuse one. */
export class EventValidator {
  private readonly types: ReadonlyMap<string, { shape: Shape; family: EventFamily }>;

  constructor(readonly families: readonly EventFamily[]) {
    this.types = new Map(
      families.flatMap((family) =>
        Object.entries(family.shapes).map(([type, shape]) => [type, { shape, family }] as const),
      ),
    );
  }

  issuesOf(event: unknown, arrival: Arrival): Issue[] {
    if (!isObject<Fields>(event))
      return [{ field: '', message: 'An event must be a JSON object.' }];
    const issues = validateShape(Envelope, event, '', judgeExtension);
    const isSound = (name: string): boolean => !issues.some(({ field }) => field === name);
    const { type, time, tenantid, notbefore, data } = event as unknown as Envelope;

    if (isSound('time')) issues.push(...issuesOfTime(time, arrival));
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
    return issues.concat(more).slice(0, LIMITS.issuesPerEvent);
  }

  issuesOfData(type: string, data: object | undefined): Issue[] {
    const known = this.types.get(respelled(type));
    if (!known) {
      const hint = didYouMean(nearMatches(type, this.types.keys()).slice(0, 2));
      return [{ field: 'type', message: `is ${quoted(type)}, which is not an event type.${hint}` }];
    }
    if (!data) return [];
    const issues = validateShape(known.shape, data as Fields, 'data.');
    const crossCheck = known.family.crossChecks?.[respelled(type) as EventType];
    return issues.length > 0 ? issues : (crossCheck?.(data as never) ?? []);
  }
}

export function issuesOfTime(time: string, { now }: Arrival): Issue[] {
  return Date.parse(time) > now + DAY_MS
    ? [{ field: 'time', message: "is more than a day ahead of the ledger's clock" }]
    : [];
}
