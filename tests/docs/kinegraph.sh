#!/usr/bin/env bash
# Stands in for the kinegraph command in the manual's examples. It runs the real one, unless that would
# wait for a person, a device or a peer, or the block is marked "vet". Then it vets the command: its
# flags must exist, and its graph must load with its parameters.
set -euo pipefail
real=$DOCS_KINEGRAPH
unmade=$DOCS_NOTES/unmade # the files that vetted commands would have written
: >>"$unmade"
arguments=("$@")
command=${1-}
read -ra words <<<"$DOCS_WORDS"

fail() {
  echo "kinegraph ${arguments[*]}: $1" >&2
  exit 9
}

has_word() {
  local word
  for word in "${words[@]}"; do
    [[ $1 != *"$word"* ]] || return 0
  done
  return 1
}

graph='' sets=() rig_sets=() varied=() written=() previous='' vets=false
for argument; do
  case $previous in
    --set) has_word "$argument" || sets+=(--set "$argument") ;;
    --rig-set) rig_sets+=(--set "$argument") ;;
    --vary) varied+=(--vary "$argument") ;;
    --record | --csv | --rig-csv) [[ $argument == - ]] || written+=("$argument") ;;
    --graph | --rig) ;;
    *) [[ $argument != *.json && $argument != graphs/* ]] || graph=${graph:-$argument} ;;
  esac
  case ${argument%%=*} in
    --inspect | --realtime | --host | --peer | --interface) vets=true ;;
  esac
  if [[ $previous != --record && $previous != --csv ]] && grep -qxF -- "$argument" "$unmade"; then
    vets=true
  fi
  previous=$argument
done
case $command in
  inspect | top | echo | rehearse) vets=true ;;
esac
if [[ $DOCS_VERB == vet ]] && { ((${#words[@]} == 0)) || has_word "$*"; }; then
  vets=true
fi

# A graph on the page may name files that only the reader has, and may have no other error.
if [[ $DOCS_VERB == vet && $graph == example.json ]]; then
  while read -r error; do
    has_word "$error" || fail "$error"
  done < <("$real" check "$graph" 2>&1 | grep '^example\.json:')
  exit 0
fi

# A sweep refuses a graph with a device, and opens none.
if ! $vets && [[ $command == run && $("$real" sweep "$graph" "${sets[@]}" --for 1ns 2>&1) == *'is a device'* ]]; then
  vets=true
fi
$vets || exec -a "$0" "$real" "$@"
exec >/dev/null

help=$("$real" "$command" --help)
[[ $help == *"Usage: kinegraph $command"* ]] || fail "there is no such command"
for argument; do
  if [[ $argument == --* ]]; then
    grep -qE -- "(^|[ ,])${argument%%=*}( |,|$)" <<<"$help" || fail "there is no flag $argument"
  fi
done
printf '%s\n' "${written[@]}" >>"$unmade"

if [[ $command == test || ($graph != graphs/* && ! -e $graph) ]]; then
  : # There is no graph, or it is the reader's own.
elif [[ $command == sweep ]]; then
  # The first instants of its first run, whose checks may well fail.
  "$real" sweep "$graph" "${sets[@]}" "${varied[@]}" --for 2ms --shard 1/1000000 || (($? == 1))
elif [[ $command == rehearse && -d $graph ]]; then
  "$real" check "$graph/hardware.json" "${sets[@]}"
  "$real" check "$graph/rig.json" "${rig_sets[@]}"
else
  "$real" check "$graph" "${sets[@]}"
fi
exit "$DOCS_STATUS"
