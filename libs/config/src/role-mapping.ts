import { findTenantNameError, isJsonObject } from '@whocould/domain';
import type { SettingParser } from './parsers';

export const SCOPES = ['ingest', 'read', 'review', 'admin'] as const;
export type AuthScope = (typeof SCOPES)[number];

/** What a role or group of the identity provider gives. */
export interface RoleRight {
  readonly role: string;
  readonly scope: AuthScope;
  /** `*` for all. If it is left out, the token's own claim lists the tenants. */
  readonly tenant?: string;
}

const EXPECTED =
  'must list ROLE=SCOPE or ROLE=SCOPE@TENANT, where SCOPE is ingest, read, review or admin';

/** Reads `auditors=read@acme,ops=admin@*`, or the same as a JSON object for roles with commas in their names. */
export const roleMapping: SettingParser<RoleRight[]> = (text) =>
  (text.trimStart().startsWith('{') ? jsonPairs(text) : plainPairs(text)).map(([role, right]) => {
    const [, name, tenant] = /^(\w+)(?:@(.+))?$/.exec(typeof right === 'string' ? right : '') ?? [];
    const scope = SCOPES.find((each) => each === name);
    if (role === '' || scope === undefined) throw new Error(EXPECTED);
    const fault = tenant === undefined || tenant === '*' ? undefined : findTenantNameError(tenant);
    if (fault) throw new Error(`has a tenant that ${fault}`);
    return { role, scope, tenant };
  });

function plainPairs(text: string): [string, unknown][] {
  return text.split(',').map((pair) => {
    const [, role = '', right] = /^(.*)=([^=]*)$/.exec(pair) ?? [];
    return [role.trim(), right?.trim()];
  });
}

function jsonPairs(text: string): [string, unknown][] {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Error('is not valid JSON');
  }
  if (!isJsonObject(value)) throw new Error(EXPECTED);
  return Object.entries(value).flatMap(([role, rights]) =>
    [rights].flat().map((right): [string, unknown] => [role, right]),
  );
}
