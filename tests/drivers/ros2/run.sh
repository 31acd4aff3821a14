#!/usr/bin/env bash
# Usage: tests/drivers/ros2/run.sh KINEGRAPH PEER
# Checks the ROS 2 nodes of the program KINEGRAPH against Foxglove's serialiser, through the program
# PEER (peer.cpp). The compiled test goes beside PEER.
set -euo pipefail
KINEGRAPH=$(realpath -- "$1")
PEER=$(realpath -- "$2")
cd -- "$(dirname -- "$0")"

bash ../../../tools/npm_install.sh .
node_modules/.bin/tsc --noEmit false --noCheck --outDir "${PEER%/*}/ros2"

unset CYCLONEDDS_URI ROS_LOCALHOST_ONLY
export KINEGRAPH PEER NODE_PATH=$PWD/node_modules
exec node "${PEER%/*}/ros2/ros2.test.js"
