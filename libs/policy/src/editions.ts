import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type ActionDefinition,
  getOrAdd,
  Policy,
  type PolicyDefinition,
  ensureDefined,
  type RuleDefinition,
} from '@whocould/domain';
import { parse } from 'csv-parse/sync';

/** Later files replace rows of earlier ones. A released edition never changes: answers rest on it. */
const EDITION_FILES = new Map([
  ['qlik-cloud-1', { actions: ['actions.csv'], rules: ['qlik-cloud-1.csv'] }],
  [
    'qlik-cloud-2',
    { actions: ['actions.csv'], rules: ['qlik-cloud-1.csv', 'qlik-cloud-2.changes.csv'] },
  ],
  [
    'qlik-cloud-3',
    {
      actions: ['actions.csv', 'qlik-cloud-3.actions.csv'],
      rules: ['qlik-cloud-1.csv', 'qlik-cloud-2.changes.csv', 'qlik-cloud-3.changes.csv'],
    },
  ],
]);

export const EDITION_NAMES = [...EDITION_FILES.keys()];
export const DEFAULT_EDITION = 'qlik-cloud-1';
export const NEWEST_EDITION = 'qlik-cloud-3';

const splitWords = (text = ''): string[] => (text === '' ? [] : text.split(' '));

const QLIK_CLOUD: Omit<PolicyDefinition, 'name' | 'actions' | 'rules'> = {
  spaceTypes: Object.entries({
    managed: 'facilitator publisher contributor consumer basicconsumer dataconsumer operator',
    shared: 'facilitator codeveloper producer consumer dataconsumer',
    data: 'facilitator producer operator consumer dataconsumer datapreview publisher',
  }).map(([name, roles]) => ({ name, roles: splitWords(roles) })),
  licences: [
    { name: 'professional', table: 'professional' },
    { name: 'full-user', table: 'professional' },
    { name: 'analyzer', table: 'analyzer' },
    { name: 'analyzer-capacity', table: 'analyzer' },
  ],
  adminRoles: ['TenantAdmin', 'AnalyticsAdmin', 'DataAdmin'],
  roleLabels: Object.entries({
    owner: 'Owner',
    facilitator: 'Can manage',
    consumer: 'Can view',
    dataconsumer: 'Can consume data',
    publisher: 'Can publish',
    operator: 'Can operate',
    contributor: 'Can contribute',
    basicconsumer: 'Has restricted view',
    producer: 'Can edit',
    codeveloper: 'Can edit data in applications',
    datapreview: 'Can view data',
  }).map(([role, label]) => ({ role, label })),
};

/** Actions inside one app, which sharing that app can permit. Qlik publishes no table for this. */
const APP_SCOPED_ACTIONS = new RegExp(
  '^(app\\.(open|list)$|(alert|bookmark|chart|community|dynamic-view|insight-advisor|insight-chat|key-driver' +
    '|master-item|media|on-demand|sheet|snapshot|story|subscription|subscription-alert|variable)\\.' +
    '|report\\.generate-on-demand$|answers\\.(ask-about-app|open-in-app)$|write-table\\.edit-cells$)',
);

const editions = new Map<string, Policy>();

export function loadBuiltInEdition(name: string): Policy {
  return getOrAdd(editions, name, () => {
    const files = ensureDefined(EDITION_FILES.get(name), `the edition ${name}`);
    return new Policy(name, {
      name,
      ...QLIK_CLOUD,
      actions: readActions(files.actions),
      rules: readRules(files.rules),
    });
  });
}

function readActions(files: string[]): ActionDefinition[] {
  const actions = new Map<string, ActionDefinition>();
  for (const row of files.flatMap(readRows)) {
    const [name = '', label, requiresAny, note, expectsAny, requiredOfAdmins, uncertainIn] = row;
    actions.set(name, {
      name,
      label,
      ...(requiresAny ? { requiresAny: splitWords(requiresAny) } : {}),
      ...(requiredOfAdmins ? { requiredOfAdmins: true } : {}),
      ...(uncertainIn ? { uncertainIn: splitWords(uncertainIn) } : {}),
      ...(expectsAny ? { expectsAny: splitWords(expectsAny) } : {}),
      ...(note ? { note } : {}),
      ...(APP_SCOPED_ACTIONS.test(name) ? { shareable: true } : {}),
    });
  }
  return [...actions.values()];
}

function readRules(files: string[]): RuleDefinition[] {
  const rules = new Map<string, RuleDefinition>();
  for (const [spaceType = '', table = '', action = '', ...roles] of files.flatMap(readRows)) {
    const [allow = [], unknown, implied] = roles.map((cell) => splitWords(cell));
    const rule = { spaceType, table, action, allow, unknown, implied };
    rules.set(`${spaceType} ${table} ${action}`, rule);
  }
  return [...rules.values()];
}

function readRows(file: string): string[][] {
  return parse(readFileSync(join(__dirname, '..', 'data', file)), { from: 2 });
}
