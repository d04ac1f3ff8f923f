import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each library, with the libraries that it may import. Everything points toward the domain. */
const MAY_IMPORT = {
  domain: [],
  policy: ['domain'],
  storage: ['domain'],
  ingest: ['domain', 'policy', 'storage'],
  projection: ['domain', 'policy', 'storage'],
  queries: ['domain', 'policy', 'storage', 'projection'],
  settings: ['domain'],
  access: ['domain', 'settings', 'storage'],
  evidence: ['domain', 'policy', 'settings', 'storage', 'projection', 'queries'],
  reports: ['domain', 'storage', 'ingest', 'projection', 'queries'],
  qlik: ['domain', 'settings', 'storage', 'ingest', 'queries'],
  kafka: ['domain', 'settings', 'storage', 'ingest', 'queries'],
};

const BY_PATH = {
  regex: `^(\\.\\./)+((apps|libs)/|(api|cli|${Object.keys(MAY_IMPORT).join('|')})/src)`,
  message: 'Import another project by its @whocould name.',
};

const restrict = (folder, ...patterns) => ({
  files: [`${folder}/src/**/*.ts`],
  ignores: ['**/*.spec.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [BY_PATH, ...patterns] }] },
});

const importDirection = Object.entries(MAY_IMPORT).map(([library, allowed]) =>
  restrict(`libs/${library}`, {
    regex:
      library === 'domain'
        ? '^(?!\\.|(fastest-levenshtein|luxon)$)'
        : `^@whocould/(?!(${allowed.join('|')})$)`,
    message: `libs/${library} may import ${allowed.join(', ') || 'no framework, database or other library'}.`,
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage', 'apps/dashboard/src/api/schema.d.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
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
  restrict('apps/*'),
  importDirection,
  {
    files: ['libs/domain/src/**/*.ts'],
    ignores: ['**/*.spec.ts'],
    rules: {
      'no-restricted-globals': ['error', 'process', 'performance', 'setTimeout', 'fetch'],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[object.name="Date"][property.name="now"], NewExpression[callee.name="Date"][arguments.length=0]',
          message: 'The domain has no clock: take the time as an argument.',
        },
      ],
    },
  },
);
