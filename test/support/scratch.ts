import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const cleanUps = new Set<() => unknown>();

/** Runs when the test file ends, the latest first. Returns a function that runs it sooner instead. */
export function atTheEnd(cleanUp) {
  const once = () => cleanUps.delete(once) && cleanUp();
  cleanUps.add(once);
  return once;
}

afterAll(async () => {
  for (const cleanUp of [...cleanUps].reverse()) await cleanUp();
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'whocould-test-'));
  atTheEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

let serial = 0;
export const newTenant = () => `tenant-${process.pid}-${Date.now().toString(36)}-${++serial}`;
