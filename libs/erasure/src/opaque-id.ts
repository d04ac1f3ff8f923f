import { toPhrase } from '@whocould/events';

const MACHINE_MADE = [
  /^\{?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\}?$/i,
  /^[0-9a-f]{16,}$/i,
  /^([a-z]|user|usr|emp|id)?[-_]?\d+$/i,
  // Random letters and digits, as in Qlik's older ids. Words would not change case or turn to digits so often.
  /^(?=(.*?[a-z][A-Z0-9]){4})(?=.*\d)[\w-]{20,}$/,
];

/** Whether an id says nothing of its user. In doubt it does, since keeping a name is the worse mistake. */
export function isOpaqueId(id: string, personalTexts: readonly string[]): boolean {
  const phrase = toPhrase(id);
  return (
    MACHINE_MADE.some((pattern) => pattern.test(id)) &&
    !personalTexts.some((text) => toPhrase(text) === phrase)
  );
}
