import {
  DAY_MS,
  didYouMean,
  type EventIdentity,
  type EventType,
  type Issue,
  listNameIn,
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
  /** For events that the ledger wrote itself, or that come from an export. */
  readonly isLedgersOwn?: boolean;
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

/** Kafka's headers carry every attribute as text. */
function isScheduled({ scheduled }: Fields): boolean {
  return scheduled === true || scheduled === 'true';
}

export function issuesOfTime(time: string, { now }: Arrival, scheduled = false): Issue[] {
  if (Date.parse(time) <= now + DAY_MS) return [];
  if (!scheduled)
    return [{ field: 'time', message: "is more than a day ahead of the ledger's clock" }];
  const latest = new Date(now);
  latest.setUTCFullYear(latest.getUTCFullYear() + LIMITS.scheduledYears);
  return Date.parse(time) > latest.getTime()
    ? [
        {
          field: 'time',
          message: `is more than ${LIMITS.scheduledYears} years ahead of the ledger's clock`,
        },
      ]
    : [];
}

/** A list may hold a row that has already run out. */
function issuesOfEnd({ type, time, data }: Envelope): Issue[] {
  const { until } = data as { until?: string };
  if (until === undefined || type.startsWith('list.') || Date.parse(until) > Date.parse(time))
    return [];
  return [{ field: 'data.until', message: 'must be later than time' }];
}

/** Each date of a list is stored as its difference from the last, so only the ledger may add to or take from them. */
function issuesOfOwnership({ type, source, data }: Envelope): Issue[] {
  if (type.startsWith('list.') || listNameIn(source) !== undefined) {
    const message =
      'belongs to a list, whose events the ledger writes itself. Import the list with --list';
    return [{ field: type.startsWith('list.') ? 'type' : 'source', message }];
  }
  if (type !== 'event.retracted' || listNameIn((data as EventIdentity).source) === undefined)
    return [];
  const message =
    'is a list, whose later dates build on its events. Take them back with `whocould retract`';
  return [{ field: 'data.source', message }];
}
