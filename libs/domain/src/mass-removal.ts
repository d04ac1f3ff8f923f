/** Whether so many rows are missing from a list that the export was probably truncated or filtered. */
export function isMassRemoval(removed: number, held: number): boolean {
  return (removed >= 3 && removed >= held / 2) || (removed >= 10 && removed >= held / 10);
}
