import type { PersonalDetails } from '@whocould/events';
import type { QlikEvent } from './envelope';

const SUBJECT_FIELDS = ['subject', 'oldSubject', 'newSubject'];
const LABEL_FIELDS = ['name', 'email', 'picture'];

/** What an event about a user, an identity or a licence says of the person, earlier values included. */
export function personalDetails({ kind, data, updates }: QlikEvent): PersonalDetails {
  if (!/^(user|user-identity|license\.assignment)\./.test(kind))
    return { subjects: [], labels: [] };
  const valuesOf = (fields: string[]): string[] =>
    [
      ...fields.map((field) => data[field]),
      ...updates
        .filter(({ path, property = path }) => fields.includes(String(property).replace(/^\//, '')))
        .flatMap(({ oldValue, newValue }) => [oldValue, newValue]),
    ].filter((value): value is string => typeof value === 'string' && value !== '');
  return {
    user: kind.startsWith('user.') && typeof data.id === 'string' ? data.id : undefined,
    subjects: valuesOf(SUBJECT_FIELDS),
    labels: valuesOf(LABEL_FIELDS),
  };
}
