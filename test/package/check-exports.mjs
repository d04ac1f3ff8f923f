// infra/check-package.sh runs this beside the installed package.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import * as imported from 'whocould/client';

const require = createRequire(import.meta.url);
const required = require('whocould/client');
const root = dirname(require.resolve('whocould/package.json'));

for (const name of ['WhocouldClient', 'WhocouldError', 'hasCode']) {
  assert.equal(typeof imported[name], 'function', name);
  assert.equal(imported[name], required[name], name);
}

const ALLOWED = /\/node_modules\/(whocould\/dist\/libs\/client|eventsource-parser)\//;
const loaded = Object.keys(require.cache);
assert.ok(loaded.includes(require.resolve('whocould/client')));
assert.deepEqual(
  loaded.filter((path) => !ALLOWED.test(path)),
  [],
  'The client must load no server code.',
);

// `exports` hides whatever it does not list, so a new kind of file in dist needs a line there.
for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
  if (!entry.isFile() || entry.name.startsWith('.')) continue;
  const file = join(entry.parentPath, entry.name);
  const name = `whocould/${relative(root, file)}`;
  if (!name.startsWith('whocould/node_modules/')) {
    for (const form of [name, name.replace(/\.js$/, ''), name.replace(/\/index\.js$/, '')])
      assert.equal(require.resolve(form), file);
  }
}
