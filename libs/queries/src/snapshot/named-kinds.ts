export const NAMED_KINDS = ['user', 'group', 'space'] as const;

export type NamedKind = (typeof NAMED_KINDS)[number];
