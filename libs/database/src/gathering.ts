/** Makes one call of those that are made before the process next waits: one round trip for many seeks. */
export function gathering<Item, Result>(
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
