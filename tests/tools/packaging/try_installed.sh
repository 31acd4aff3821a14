#!/usr/bin/env bash
# Usage: try_installed.sh PREFIX
# Uses an installed kinegraph as a new user would, in an empty folder. Needs only what the Debian
# package depends on and recommends.
set -euo pipefail
prefix=$(realpath -- "$1")
graphs=$prefix/share/kinegraph/graphs
desk=$(mktemp -d)
server=''
trap '[[ -z $server ]] || kill "$server"; rm -rf "$desk"' EXIT
trap 'echo "try_installed.sh: line $LINENO failed: $BASH_COMMAND" >&2' ERR
cd "$desk"
export PATH=$prefix/bin:$PATH KINEGRAPH_RUNTIME_DIR=$desk/runs
unset KINEGRAPH_PLUGIN_PATH

echo "-- every plugin loads, and the installed schema is theirs"
kinegraph --version
kinegraph schema | cmp - "$prefix/share/kinegraph/kinegraph.schema.json"

echo "-- the crane runs and replays"
kinegraph run "$graphs/crane/sim.json" --record crane.mcap
kinegraph replay crane.mcap

echo "-- a device graph runs, with its guardian"
# So short a rehearsal fails the rig's checks.
kinegraph rehearse "$graphs/crane" --for 0.2s --hang-after 1min --priority 0 --no-lock --json \
  &>rehearsal || true
grep -Eq '"ending": ?"length"' rehearsal || { cat rehearsal && false; }

echo "-- the inspector serves its page"
touch log
kinegraph run "$graphs/crane/live.json" --inspect --port 0 --priority 0 --no-lock --spin 0 &>log &
server=$!
for _ in {1..600}; do
  [[ ! $(<log) =~ http://127.0.0.1:([0-9]+)/ ]] || break
  sleep 0.1
done
cat log
exec {page}<>"/dev/tcp/127.0.0.1/${BASH_REMATCH[1]}"
printf 'GET / HTTP/1.1\r\nHost: 127.0.0.1:%s\r\nConnection: close\r\n\r\n' "${BASH_REMATCH[1]}" >&"$page"
cat <&"$page" >reply
if [[ -z ${KINEGRAPH_NO_PAGE-} ]]; then
  grep -qi '<!doctype html>' reply
fi
kill "$server"
wait "$server"
server=''

echo "-- a new plugin project builds and passes its tests"
kinegraph new gripper
cd gripper
cmake -S . -B build
cmake --build build --parallel 2
ctest --test-dir build --output-on-failure --no-tests=error
kinegraph run graph.json
grep -q '"gripper.spring"' build/kinegraph.schema.json

echo "-- a program embeds a graph"
example=$prefix/share/kinegraph/examples/embed
cmake -S "$example" -B ../cart
cmake --build ../cart
../cart/cart "$example/controller.json" | tee said
grep -q 'the cart is at 0.3000 m' said
grep -q 'the speed is 0 m/s' said
