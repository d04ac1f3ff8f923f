const shared = {
  testEnvironment: 'node',
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  moduleNameMapper: {
    // Threads run outside Jest, so they load from the build.
    '/sqlite-writer\\.thread$': '<rootDir>/dist/libs/database/src/sqlite/sqlite-writer.thread.js',
    '/workbook\\.thread$': '<rootDir>/dist/libs/ingest/src/grid/workbook/workbook.thread.js',
    '^@whocould/api$': '<rootDir>/apps/api/src',
    '^@whocould/(\\w+)$': '<rootDir>/libs/$1/src',
  },
  roots: ['apps', 'libs', 'test'],
};

export default {
  testTimeout: 120_000,
  testSequencer: './test/support/slowest-first.cjs',
  collectCoverageFrom: ['{apps,libs}/*/src/**/*.ts', '!**/*.{d,spec}.ts'],
  coverageProvider: 'v8',
  coverageReporters: ['text-summary', 'html'],
  projects: [
    { ...shared, displayName: 'unit', testMatch: ['<rootDir>/{apps,libs}/**/*.spec.ts'] },
    {
      ...shared,
      displayName: 'embedded',
      testMatch: ['<rootDir>/test/**/*.spec.ts'],
      testPathIgnorePatterns: ['/test/(services/|faults/|browser/|conformance)'],
    },
    { ...shared, displayName: 'services', testMatch: ['**/test/services/*.spec.ts'] },
    { ...shared, displayName: 'faults', testMatch: ['**/test/faults/*.spec.ts'] },
    { ...shared, displayName: 'record', testMatch: ['**/test/stored/record.ts'] },
    { ...shared, displayName: 'conformance', testMatch: ['**/test/conformance*.spec.ts'] },
  ],
};
