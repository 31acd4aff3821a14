#!/usr/bin/env bash
# Usage: tools/fuzz.sh [SECONDS] [TARGET...]
# Builds the fuzz targets in build-fuzz, and runs each (by default, all) under libFuzzer for SECONDS
# (by default 30). With --list, it names them. An input that fails is kept in build-fuzz/findings,
# and the exit status is then 1. docs/fuzzing.md says what to do with it.
set -euo pipefail
# shellcheck source=tools/project.sh
source "$(dirname -- "$0")/project.sh"

case ${1-} in
  -h | --help) usage && exit ;;
esac
seconds=30
if [[ ${1-} =~ ^[0-9]+$ ]]; then
  seconds=$((10#$1))
  shift
fi
((seconds > 0)) || fail "SECONDS must be 1 or more"

{
  install_packages build test fuzz
  configure release -B build-fuzz -DCMAKE_BUILD_TYPE=Debug \
    -DCMAKE_C_COMPILER=clang-22 -DCMAKE_CXX_COMPILER=clang++-22 \
    -DCMAKE_CXX_FLAGS_DEBUG="-O1 -g1 -D_GLIBCXX_ASSERTIONS -Wno-deprecated-declarations -Wno-c2y-extensions" \
    -DKINEGRAPH_SANITIZE=address,undefined,fuzzer-no-link \
    -DKINEGRAPH_SANITIZE_EXCEPT=alignment,null,object-size,pointer-overflow,vptr,function
  cmake --build build-fuzz --parallel "$jobs" --target kinegraph_fuzz
} >&2
fuzzer=build-fuzz/bin/kinegraph_fuzz

mapfile -t known < <("$fuzzer" --list)
if [[ ${1-} == --list ]]; then
  printf '%s\n' "${known[@]}"
  exit
fi
(($# > 0)) || set -- "${known[@]}"
for target; do
  [[ " ${known[*]} " == *" $target "* ]] || fail "there is no target '$target'; there are: ${known[*]}"
done

# Some targets write each input to a file.
scratch=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT
export TMPDIR=$scratch UBSAN_OPTIONS=print_stacktrace=1 ASAN_OPTIONS=quarantine_size_mb=32

failed=0
mkdir -p build-fuzz/logs
echo "| Target | Executions | Edges | Result |"
echo "|---|---|---|---|"
for target; do
  corpus=build-fuzz/corpus/$target findings=build-fuzz/findings/$target log=build-fuzz/logs/$target.log
  mkdir -p "$corpus" "$findings"
  result=passed
  # A graph may ask for 2 GiB, so only more than that is a fault. Leaks show at the end.
  if ! nice "$fuzzer" "--target=$target" "--seed-into=$corpus" -max_total_time="$seconds" \
    -timeout=10 -rss_limit_mb=3072 -malloc_limit_mb=2100 -detect_leaks=0 -print_funcs=0 -len_control=0 \
    -print_final_stats=1 -artifact_prefix="$findings/" "$corpus" &>"$log"; then
    result="FAILED: see $log"
    failed=1
  fi
  awk -v target="$target" -v result="$result" '
    $3 == "cov:" { edges = $4 }
    $1 == "stat::number_of_executed_units:" { runs = $2 }
    END { printf "| %s | %d | %d | %s |\n", target, runs, edges, result }' "$log"
done
exit "$failed"
