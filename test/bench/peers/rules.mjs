import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { pathOf } from '../processes.mjs';
import { ACTIONS } from '../workload.mjs';

export const UNKNOWN = 1;
export const ALLOW = 2;

const rows = parse(readFileSync(pathOf('../../libs/policy/data/qlik-cloud-1.csv')), { from: 2 });

/** What each role gets, for the actions asked about only. None of them needs two roles at once. */
export const RULES = rows
  .filter(([, , action]) => ACTIONS.includes(action))
  .flatMap(([type, table, action, allow, unknown]) => {
    const each = (roles, rank) =>
      (roles.match(/\S+/g) ?? []).map((role) => ({ type, table, action, role, rank }));
    return [...each(allow, ALLOW), ...each(unknown, UNKNOWN)];
  });
