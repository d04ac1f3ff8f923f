export const CAVEAT_KINDS = [
  'before-record',
  'before-baseline',
  'before-policy',
  'not-yet-on-record',
  'between-lists',
  'doubted-list',
  'import-conflict',
  'held-after-deletion',
  'share',
  'unknown-resource',
  'lookalike',
] as const;
