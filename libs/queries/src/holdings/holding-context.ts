import {
  collectChangeTimes,
  getOrAdd,
  isInstant,
  lastMomentAt,
  NO_LICENCE,
  type Period,
  type Person,
  type Policy,
  sortDistinct,
  type ValidTime,
} from '@whocould/domain';
import type { HoldingItem } from './holding-schemas';
import type { TargetedHolding } from './user-batch';

/** Every field is a list, because its value can change while the role is held. */
type ContextFields = Pick<HoldingItem, 'status' | 'licence' | 'spaceType' | 'missing'>;

interface PersonState {
  readonly status: string;
  readonly licence: string | null;
  readonly policy: Policy;
}

/** The circumstances in which one person held their roles. */
export class HoldingContext {
  private readonly states = new Map<ValidTime, PersonState>();

  constructor(private readonly person: Person) {}

  of(holding: TargetedHolding, within: Period): ContextFields {
    const { pair, role } = holding;
    const fields: ContextFields = { status: [], licence: [], spaceType: [], missing: [] };
    for (const time of this.changeTimes(holding, within)) {
      const { status, licence, policy } = this.stateAt(time);
      addOnce(fields.status, status);
      addOnce(fields.licence, licence);
      if (!pair) continue;
      const typeName = pair.typeAt(lastMomentAt(time))?.value ?? null;
      const type = policy.spaceType(typeName);
      addOnce(fields.spaceType, typeName);
      if (!type?.roles.has(role)) addOnce(fields.missing, type ? 'policy' : 'space-type');
      if (licence !== NO_LICENCE && policy.tableFor(licence) === undefined)
        addOnce(fields.missing, 'licence');
    }
    return fields;
  }

  private changeTimes({ pair }: TargetedHolding, within: Period): ValidTime[] {
    if (isInstant(within)) return [within.from];
    const { registers } = this.person;
    const all = pair ? [...registers, pair.space.register('type')] : registers;
    return sortDistinct(collectChangeTimes(all, within));
  }

  private stateAt(time: ValidTime): PersonState {
    return getOrAdd(this.states, time, () => {
      const { person } = this;
      const moment = lastMomentAt(time);
      return {
        status: person.statusAt(moment).status,
        licence: person.licenceAt(moment).name,
        policy: person.history.policyOf(person.adoptionAt(moment)),
      };
    });
  }
}

function addOnce(list: string[], item: string | null): void {
  if (item !== null && !list.includes(item)) list.push(item);
}
