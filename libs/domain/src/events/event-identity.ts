/** What identifies an event within its tenant. */
export interface EventIdentity {
  readonly source: string;
  readonly id: string;
}

/** No id contains NUL, so two identities never have the same key. */
export function identityKey({ source, id }: EventIdentity): string {
  return `${source}\0${id}`;
}
