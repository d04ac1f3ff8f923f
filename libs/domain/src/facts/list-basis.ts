/** Identifies a list row. Each has its own register, so a list can revoke only what it granted. */
export function encodeListBasis({
  list,
  from,
  until,
}: {
  list: string;
  from?: string;
  until?: string;
}): string {
  return JSON.stringify((from ?? until) === undefined ? [list] : [list, from, until]);
}

export function parseListName(basis: string): string {
  return (JSON.parse(basis) as [string])[0];
}
