#!/bin/sh
# Lints and type-checks the replay page's script, then tests the page in headless Chromium.
# Usage: check.sh SECTORFLOW_BINARY
# Needs Node.js 20 or later, and `chromium` on PATH or its path in CHROMIUM.
set -eu

SECTORFLOW=$(realpath "${1:?usage: check.sh SECTORFLOW_BINARY}")
CHROMIUM=${CHROMIUM:-$(command -v chromium)} || {
    echo "check.sh: no chromium on PATH; install it, or set CHROMIUM" >&2
    exit 1
}
export SECTORFLOW CHROMIUM

cd "$(dirname "$0")"
npm ci --prefer-offline --no-audit --no-fund
npx tsc
# ESLint only looks below the folder that it is run from.
(cd .. && browser/node_modules/.bin/eslint --config browser/eslint.config.js src/replay/page browser)
node --test replay.test.js
