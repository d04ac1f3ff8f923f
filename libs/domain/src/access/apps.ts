import { HELD, lastMomentAt, type Moment } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Register } from '../history/register';
import type { Period } from '../time';
import { appendSpan, type Span } from './spans';

/** The id of a space, or null for the personal space of the app's owner. */
export type AppLocation = string | null;

/** One app through time: whether it exists, where it is, and who owns it. */
export class App {
  constructor(
    readonly id: string,
    readonly history: EntityHistory,
  ) {}

  /** Every register that `existsAt` and `locationAt` read. */
  get registers(): Register[] {
    const { history } = this;
    return [history.register('created'), history.register('deleted'), history.register('location')];
  }

  /** An app that was first seen, not created, may be older than its record, so it counts as having existed. */
  existsAt(moment: Moment): boolean {
    const { history } = this;
    if (!history.isBeforeFirstMention(moment)) return !history.deletionAt(moment);
    const [first] = history.firstMentionRegister.facts;
    return history.register('created').facts[0]?.position !== first?.position;
  }

  isLocatedAt(moment: Moment): boolean {
    return this.history.register('location').at(moment) !== undefined;
  }

  /** Before its first known location, that one stands in. Undefined if none is on record. */
  locationAt(moment: Moment): AppLocation | undefined {
    const register = this.history.register('location');
    return (register.at(moment) ?? register.facts[0])?.value;
  }

  /** Where the app was, for the parts of the period in which it existed. */
  locationsWithin(period: Period): Span<AppLocation>[] {
    const changes = this.registers.flatMap((register) => register.collectFacts(period, []));
    const times = [period.from, ...changes.map(({ time }) => time)].sort((a, b) => a - b);
    const spans: Span<AppLocation>[] = [];
    for (const [index, from] of times.entries()) {
      const value = this.locationAt(lastMomentAt(from));
      if (value !== undefined && this.existsAt(lastMomentAt(from)))
        appendSpan(spans, { from, to: times[index + 1] ?? period.to, value });
    }
    return spans;
  }

  wasEverIn(space: string): boolean {
    return this.history.register('location').facts.some(({ value }) => value === space);
  }

  ownerAt(moment: Moment): string | null {
    return this.history.register('app-owner').at(moment)?.value ?? null;
  }

  /** Whether Section Access was on at any time in the period. Undefined if the record does not say. */
  hasSectionAccessWithin(period: Period): boolean | undefined {
    const register = this.history.register('section-access');
    const first = register.at(lastMomentAt(period.from)) ?? register.facts[0];
    return first && register.collectFacts(period, [first]).some(({ value }) => value === HELD);
  }
}

/** One resource as seen from one space: its shares there, and the app that it is, if that is on record. */
export class Resource {
  constructor(
    private readonly spaceId: string,
    readonly shares: EntityHistory | undefined,
    readonly app: App | undefined,
  ) {}

  /** Neither a role in the space nor a share reaches an app that is deleted or elsewhere. */
  isPresentAt(moment: Moment): boolean {
    const { app } = this;
    if (!app) return true;
    return (
      app.existsAt(moment) && (!app.isLocatedAt(moment) || app.locationAt(moment) === this.spaceId)
    );
  }

  withoutApp(): Resource {
    return new Resource(this.spaceId, this.shares, undefined);
  }
}
