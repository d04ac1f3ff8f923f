/** These may be dated at any time, and say nothing of when the record of access begins. */
export const TYPES_NOT_ABOUT_ACCESS: readonly string[] = [
  'policy.adopted',
  'tenant.configured',
  'event.retracted',
];
