export const FINDING_KINDS = [
  'record-start',
  'before-baseline',
  'snapshot-warning',
  'drift',
  'unknown-space-type',
  'unknown-role',
  'member-without-licence',
  'unknown-licence',
  'unmatched-licence',
  'contradiction',
  'quarantine',
] as const;
