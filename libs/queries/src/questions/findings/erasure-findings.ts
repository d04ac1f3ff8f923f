import type { PersonErased } from '@whocould/events';
import { readErasures, type Store } from '@whocould/storage';
import type { Finding } from './findings.response';

/** An erasure that was cut off has redacted the log, but its text may still be in the views or the files. */
export async function erasureFindings(
  { erasures, log }: Pick<Store, 'erasures' | 'log'>,
  tenant: string,
): Promise<Finding[]> {
  const unfinished = (await erasures?.unfinished(tenant)) ?? 0;
  if (unfinished === 0) return [];
  return (await readErasures<PersonErased>(log, tenant))
    .filter(({ position }) => position === unfinished)
    .map(({ position, data: { user } }) => ({
      kind: 'unfinished-erasure',
      message: `An erasure is not finished, so the person's text may still be in the store's files. Run \`whocould erase --user ${user}\` again.`,
      positions: [position],
    }));
}
