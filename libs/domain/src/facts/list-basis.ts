/** Each row of each list has a register of its own, so that a list ends only what it gave. */
export function listBasis({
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

export function listNameOf(basis: string): string {
  return (JSON.parse(basis) as [string])[0];
}
