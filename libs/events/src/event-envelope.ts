import { editDistance, findTextError } from '@whocould/domain';
import {
  fieldsOf,
  ID,
  OBJECT,
  oneOf,
  Optional,
  orNull,
  type UnknownKeyCheck,
  Required,
  TIMESTAMP,
} from '@whocould/validation';
import type { CloudEvent } from './cloud-event';

/** The CloudEvents 1.0 attributes that the ledger reads. */
export class EventEnvelope implements CloudEvent {
  @Required(oneOf('1.0')) specversion!: string;
  @Required(ID) id!: string;
  @Required(ID) source!: string;
  @Required(ID) type!: string;
  @Required(TIMESTAMP) time!: string;
  @Optional(orNull(ID)) userid?: string | null;
  @Optional(orNull(ID)) tenantid?: string | null;
  @Optional(ID) foundby?: string;
  @Optional(TIMESTAMP) notbefore?: string;
  @Required(OBJECT) data!: object;
}

const ATTRIBUTE_NAME = /^[a-z0-9]{1,64}$/;

/** CloudEvents allows extension attributes. They are kept, unless one looks like a typo of a known one. */
export const checkExtensionAttribute: UnknownKeyCheck = (key, fields) => {
  const intendedName = [...fieldsOf(EventEnvelope).keys()].find(
    (name) => !(name in fields) && isLikelyTypo(key, name),
  );
  if (intendedName) return `is not an attribute. Did you mean "${intendedName}"?`;
  if (!ATTRIBUTE_NAME.test(key)) {
    return 'is not an attribute name: those have up to 64 lower-case letters and digits';
  }
  const value = fields[key];
  if (typeof value === 'string') return findTextError(value);
  if (value === null || typeof value === 'boolean' || Number.isSafeInteger(value)) return undefined;
  return 'must be a string, a whole number or a boolean, like every extension attribute';
};

/** A legal name with a letter of its own, such as `userip`, is another word. Lost or swapped letters are a slip. */
function isLikelyTypo(key: string, name: string): boolean {
  if (Math.abs(key.length - name.length) > 2 || editDistance(name, key.toLowerCase()) > 2)
    return false;
  return !ATTRIBUTE_NAME.test(key) || Array.from(key).every((letter) => name.includes(letter));
}
