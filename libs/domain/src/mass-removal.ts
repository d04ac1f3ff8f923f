/** Whether so much has vanished from a list that a cut or filtered export is the likelier cause. */
export function isMassRemoval(removed: number, held: number): boolean {
  return (removed >= 3 && removed >= held / 2) || (removed >= 10 && removed >= held / 10);
}
