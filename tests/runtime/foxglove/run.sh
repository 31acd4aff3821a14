#!/usr/bin/env bash
# Usage: tests/runtime/foxglove/run.sh KINEGRAPH FOLDER
# Reads recordings made by the program KINEGRAPH with Foxglove's libraries. FOLDER has proof.so, and
# takes the compiled test.
set -euo pipefail
KINEGRAPH=$(realpath -- "$1")
folder=$(realpath -- "$2")
cd -- "$(dirname -- "$0")"

bash ../../../tools/npm_install.sh .
node_modules/.bin/tsc --noEmit false --noCheck --outDir "$folder/compiled"

export KINEGRAPH KINEGRAPH_PLUGIN_PATH=$folder NODE_PATH=$PWD/node_modules
exec node "$folder/compiled/recordings.test.js"
