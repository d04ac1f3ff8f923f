/** Batches all calls made in the same tick into one call of `run`, so many lookups cost one round trip. */
export function batchPerTick<Item, Result>(
  run: (items: Item[]) => Promise<Result[]>,
): (item: Item) => Promise<Result | undefined> {
  let open: { items: Item[]; results: Promise<Result[]> } | undefined;
  return async (item) => {
    if (!open) {
      const items: Item[] = [];
      const closed = new Promise((resolve) => process.nextTick(resolve));
      open = { items, results: closed.then(() => ((open = undefined), run(items))) };
    }
    const index = open.items.push(item) - 1;
    return (await open.results)[index];
  };
}
