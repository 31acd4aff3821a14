#!/usr/bin/env bash
# Usage: reader.sh NOTES KINEGRAPH COMPILER
# Makes the current folder look like a built checkout, and runs NOTES/page.sh in it. Prints the line
# of each block as it begins, and leaves the block's output in NOTES/LINE.out.
set -e
export DOCS_NOTES=$1 DOCS_KINEGRAPH=$2 DOCS_VERB DOCS_WORDS DOCS_STATUS=0 HOME=$PWD
checkout=$(cd -- "$(dirname -- "$0")/../.." && pwd)
compiler=$3
full_path=$PATH
status=0

cp -r "$checkout/graphs" .
mkdir -p build/bin "$DOCS_NOTES/bin"
install "$checkout/tests/docs/kinegraph.sh" build/bin/kinegraph
# An example that lacks its mark must not get to install a package, or to reach another computer.
for tool in awk bash cat cmp cp cut diff dot grep head jq ls mkdir mv paste sed sort tail tee tr wc; do
  if found=$(command -v "$tool"); then
    ln -s "$found" "$DOCS_NOTES/bin/"
  fi
done
PATH=$PWD/build/bin:$DOCS_NOTES/bin

exec 3>&1
begin() { # LINE VERB WORDS
  echo "$1" >&3
  exec >>"$DOCS_NOTES/$1.out" 2>&1
  DOCS_VERB=$2 DOCS_WORDS=$3
}

save() {
  [[ $2 != */* ]] || mkdir -p -- "${2%/*}"
  cp -- "$1" "$2"
}

compile() {
  PATH=$full_path "$compiler" -std=c++20 -fsyntax-only -I "$checkout/runtime/include" -x c++ "$1"
}

expect_status() {
  ((status == DOCS_STATUS)) || { echo "it exits $status, and the page says $DOCS_STATUS" && exit 1; }
  DOCS_STATUS=0
}

trap 'echo "failed: $BASH_COMMAND"' ERR
# shellcheck source=/dev/null
source "$DOCS_NOTES/page.sh" </dev/null
