import {
  anyText,
  secretKey,
  type SettingParser,
  secureUrl,
  type SettingSpec,
  tenantName,
  wholeNumber,
} from './parsers';

const origin: SettingParser<string> = (text) => secureUrl(text).origin;

export const QLIK_SPECS = {
  qlikUrl: { value: 'url', description: 'The Qlik Cloud tenant to sync from', parse: origin },
  qlikApiKey: { value: 'key', description: 'An API key of a tenant admin', parse: secretKey(1) },
  qlikClientId: {
    value: 'id',
    description: 'An OAuth client, in place of an API key',
    parse: anyText,
  },
  qlikClientSecret: { value: 'secret', description: "That client's secret", parse: anyText },
  qlikTenant: {
    value: 'name',
    description: "The ledger's tenant for sync and webhooks",
    parse: tenantName,
  },
  qlikPollSeconds: {
    value: 'number',
    description: 'How often to read new events',
    parse: wholeNumber(1, 86_400),
    fallback: '60',
  },
  qlikSnapshotSeconds: {
    value: 'number',
    description: 'How often to take a snapshot',
    parse: wholeNumber(1, 31_536_000),
    fallback: '86400',
  },
  qlikRequestsPerMinute: {
    value: 'number',
    description: "How many requests a minute the sync may make. Qlik's limit is 1,000",
    parse: wholeNumber(1, 1_000_000),
    fallback: '900',
  },
  qlikEdition: {
    value: 'name',
    description: 'The policy edition that a first sync adopts: its name, `newest` or `none`',
    parse: anyText,
    fallback: 'newest',
  },
  qlikWebhookSecret: {
    value: 'secret',
    description: "The secret that signs Qlik's webhooks",
    parse: secretKey(32),
  },
} as const satisfies Record<string, SettingSpec>;

export const QLIK_SETTINGS = Object.keys(QLIK_SPECS) as (keyof typeof QLIK_SPECS)[];

/** The tenant of a new ledger, where none is named. */
export const DEFAULT_TENANT = 'default';
