import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each library, with the libraries that it may import. Everything points toward the domain. */
const MAY_IMPORT = {
  domain: [],
  policy: ['domain'],
  config: ['domain'],
  validation: ['domain'],
  database: ['domain'],
  storage: ['domain', 'database'],
  events: ['domain', 'policy', 'validation'],
  projection: ['domain', 'policy', 'database', 'storage', 'events'],
  ingest: [
    'domain',
    'policy',
    'config',
    'validation',
    'database',
    'storage',
    'events',
    'projection',
  ],
  queries: ['domain', 'policy', 'config', 'storage', 'events', 'projection'],
  auth: ['domain', 'config', 'validation', 'storage'],
  evidence: [
    'domain',
    'policy',
    'config',
    'validation',
    'storage',
    'events',
    'projection',
    'queries',
  ],
  reports: ['domain', 'validation', 'storage', 'events', 'ingest', 'projection', 'queries'],
  reviews: [
    'domain',
    'policy',
    'validation',
    'storage',
    'events',
    'ingest',
    'projection',
    'queries',
    'auth',
    'evidence',
    'reports',
  ],
  erasure: ['domain', 'validation', 'storage', 'events', 'projection', 'queries'],
  qlik: ['domain', 'policy', 'config', 'storage', 'events', 'ingest', 'projection', 'queries'],
  kafka: ['domain', 'config', 'storage', 'events', 'ingest', 'queries'],
  webhooks: ['domain', 'config', 'validation', 'storage', 'projection', 'queries'],
  ledger: [
    'config',
    'storage',
    'events',
    'projection',
    'ingest',
    'queries',
    'auth',
    'evidence',
    'reports',
    'reviews',
    'erasure',
    'qlik',
    'webhooks',
  ],
  client: [],
};

/** The rules and the SQL work without a framework. */
const FREE_OF_NEST = ['policy', 'database', 'storage', 'client'];

const BY_PATH = {
  regex: `^(\\.\\./)+((apps|libs)/|(api|cli|${Object.keys(MAY_IMPORT).join('|')})/src)`,
  message: 'Import another project by its @whocould name.',
};

const ONE_NAME_AT_A_TIME = {
  selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
  message: 'Declare each name in a statement of its own.',
};

const restrict = (folder, ...patterns) => ({
  files: [`${folder}/src/**/*.ts`],
  ignores: ['**/*.spec.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [BY_PATH, ...patterns] }] },
});

const importDirection = Object.entries(MAY_IMPORT).map(([library, allowed]) =>
  restrict(
    `libs/${library}`,
    {
      regex:
        library === 'domain'
          ? '^(?!\\.|(canonicalize|fastest-levenshtein|luxon)$)'
          : `^@whocould/(?!(${allowed.join('|')})$)`,
      message: `libs/${library} may import ${allowed.join(', ') || 'no framework, database or other library'}.`,
    },
    ...(FREE_OF_NEST.includes(library)
      ? [{ regex: '^@nestjs/', message: `libs/${library} stays free of NestJS.` }]
      : []),
  ),
);

export default defineConfig(
  { ignores: ['dist', 'coverage', 'libs/client/src/schema.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { rules: { 'no-restricted-syntax': ['error', ONE_NAME_AT_A_TIME] } },
  { files: ['apps/api/public/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    ignores: ['**/*.spec.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: 'tsconfig.build.json' } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // Nest declares its option bags as classes.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: true },
      ],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      eqeqeq: 'error',
    },
  },
  {
    files: ['apps/dashboard/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { project: 'apps/dashboard/tsconfig.json' } },
  },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  restrict('apps/*'),
  importDirection,
  {
    files: ['libs/domain/src/**/*.ts'],
    ignores: ['**/*.spec.ts'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'performance', 'setTimeout', 'fetch'],
      'no-restricted-syntax': [
        'error',
        ONE_NAME_AT_A_TIME,
        {
          selector:
            'MemberExpression[object.name="Date"][property.name="now"], NewExpression[callee.name="Date"][arguments.length=0]',
          message: 'The domain has no clock: take the time as an argument.',
        },
      ],
    },
  },
);
