#!/usr/bin/env bash
# Installs the package outside the checkout, as a user would, asks it a question and tries its client.
# With --git it also installs the last commit from a git URL, which builds it from nothing.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try_out() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{}' >package.json
  npm install --prefer-offline --loglevel error "$2"
  node_modules/.bin/whocould import "$checkout/docs/examples/events.ndjson" --tenant acme
  node_modules/.bin/whocould check --user "Cleo Marsh" --space "Finance Reports" \
    --action app.open --at 2025-03-31 --exit-code
  cp "$checkout"/test/package/* .
  node check-exports.mjs
  # The consumer is checked as an ES module, as CommonJS, and with the resolution of older projects.
  cp consumer.mts consumer.cts && cp consumer.mts consumer.ts
  local tsc=("$checkout/node_modules/.bin/tsc" --noEmit --strict --target es2022 --skipDefaultLibCheck)
  "${tsc[@]}" --typeRoots none --module nodenext consumer.mts consumer.cts
  "${tsc[@]}" --typeRoots none --module commonjs consumer.ts
}

cd "$checkout"
npm pack --silent --pack-destination "$scratch"
try_out packed "$scratch"/whocould-*.tgz
if [ "${1:-}" = --git ]; then try_out cloned "git+file://$checkout"; fi
