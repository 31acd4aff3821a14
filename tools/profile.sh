#!/usr/bin/env bash
# Usage: tools/profile.sh GRAPH [OPTION...]
# Samples five runs of a graph with perf, and prints how their processor time divides between the
# runtime and the nodes, and the costliest functions. The options are those of `kinegraph run`.
# It needs a finished tools/build.sh, Debian's linux-perf, and root or kernel.perf_event_paranoid <= 2.
set -euo pipefail
root=$(dirname -- "$0")/..

case ${1---help} in
  -h | --help) sed -n '2,/^[^#]/s/^# \?//p' "$0" && exit ;;
esac
if ! command -v perf >/dev/null; then
  echo "profile.sh: perf is missing: install linux-perf" >&2
  exit 2
fi

folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
# shellcheck disable=SC2016 # The inner shell expands it.
perf record --quiet --event cpu-clock:u --freq 10000 --output "$folder/samples" -- \
  bash -c 'for _ in 1 2 3 4 5; do "$@" >/dev/null || (($? == 1)) || exit; done' - \
  "${KINEGRAPH:-$root/build/bin/kinegraph}" run "$@"

# The C and C++ libraries serve both sides. The dynamic loader, and the shell, are left out.
perf report --input "$folder/samples" --stdio --quiet --fields sample,dso,symbol \
  --sort dso,symbol --field-separator $'\t' 2>/dev/null | sort -rn | awk -F '\t' '
  { gsub(/ /, "", $2); sub(/^ *\[.\] /, "", $3); sub(/ +$/, "", $3) }
  NF < 3 || $2 ~ /^(ld-linux|bash$)/ { next }
  {
    part = $2 ~ /^(kinegraph$|\[vdso\]|lib(tbb|fmt|zstd|lz4))/ ? "runtime" : \
           $2 ~ /^lib(c\.|stdc\+\+|gcc_s)/ ? "C library" : "nodes"
    parts[part] += $1
    total += $1
    if (++listed <= 20) {
      counts[listed] = $1
      names[listed] = sprintf("%-18s %.70s", $2, $3)
    }
  }
  END {
    if (total == 0) {
      print "profile.sh: perf took no samples" > "/dev/stderr"
      exit 2
    }
    printf "nodes %.0f%%, runtime %.0f%%, C library %.0f%%, of %d samples\n\n",
      100 * parts["nodes"] / total, 100 * parts["runtime"] / total,
      100 * parts["C library"] / total, total
    for (i = 1; i in names; ++i) printf "%5.1f%%  %s\n", 100 * counts[i] / total, names[i]
  }'
