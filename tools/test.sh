#!/usr/bin/env bash
# Usage: tools/test.sh [STAGE...]
# Installs the missing Debian packages and runs the stages, until one fails. By default, all but
# the last five:
#   format    clang-format on all C and C++, and Prettier on all TypeScript and CSS
#   shell     ShellCheck on all scripts
#   web       tsc and ESLint on all TypeScript
#   unit      the release build, with warnings as errors, and its tests, those in a browser too
#   lint      clang-tidy on all that is built
#   sanitize  the tests under the address and undefined-behaviour sanitizers
#   pointers  sanitize, with the costly checks of pointers for undefined behaviour too
#   long      unit, with the tests that take real time, such as each robot's whole rehearsal
#   thread    the tests under the thread sanitizer
#   analyse   lint, with the static analyser following nine times as many steps
#   endurance a day of simulated time and ten minutes of real time (docs/endurance.md)
# Tests on real recordings are skipped unless KINEGRAPH_TEST_DATA names their folder.
set -euo pipefail
if [[ ${KINEGRAPH_TEST_DATA-} == [^/]* ]]; then
  KINEGRAPH_TEST_DATA=$PWD/$KINEGRAPH_TEST_DATA
fi
# shellcheck source=tools/project.sh
source "$(dirname -- "$0")/project.sh"

# sources REGEX lists the project's files without git, which a source archive lacks.
sources() {
  find . -regextype posix-extended -regex '\./(build|build-[^/]*|\.git|\.cache)' -prune -o \
    -name node_modules -prune -o -type f -regex "$1" -print0
}

# The page's packages hold the tools for all TypeScript.
web=tools/inspector/web

check_format() {
  sources '.*\.(c|h|cpp|hpp)' | xargs -0 clang-format --dry-run --Werror
  bash tools/npm_install.sh $web
  sources '.*\.(ts|tsx|mts|css)' | xargs -0 $web/node_modules/.bin/prettier --check
}

check_typescript() {
  local locks lock
  mapfile -d '' locks < <(sources '.*/package-lock\.json')
  for lock in "${locks[@]}"; do
    bash tools/npm_install.sh "${lock%/*}"
    "${lock%/*}/node_modules/.bin/tsc" --project "${lock%/*}" --strict --noEmit
  done
  sources '.*\.(ts|tsx|mts)' |
    xargs -0 $web/node_modules/.bin/eslint --config $web/eslint.config.ts --max-warnings 0
}

# count_cases FOLDER prints how many cases the doctest suites would run.
count_cases() {
  ctest --test-dir "$1" --show-only=json-v1 |
    jq -r '.tests[].command[0] // empty | select(endswith("_test"))' |
    while read -r suite; do "$suite" --count --no-colors; done |
    awk '/passing the current filters/ { cases += $NF } END { print cases + 0 }'
}

# tally JUNIT_FILE counts doctest's and Node's cases, and any other ctest as one. A suite that fails
# with no failed case (it leaked, say, or ran out of time) counts as a failure too.
tally() {
  awk '
    /<testcase / { bad = !/status="run"/; p = f = s = counted = 0 }
    /<skipped message="(SKIP_|Disabled)/ { bad = 0; s = counted = 1 }
    /\[doctest\] test cases:/ { split($0, n, "|"); p = n[2] + 0; f = n[3] + 0; s = n[4] + 0
                                counted = 1 }
    /^# pass [0-9]+/ { p = $3 + 0; counted = 1 }
    /^# (fail|cancelled) [0-9]+/ { f += $3 }
    /^# skipped [0-9]+/ { s = $3 + 0 }
    /<\/testcase>/ { passed += counted ? p : !bad; failed += f ? f : bad; skipped += s }
    END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$1"
}

# run_tests PRESET FOLDER [CMAKE_OPTION...]
run_tests() {
  local status=0 results=$PWD/$2/junit.xml
  configure "$1" -DKINEGRAPH_TESTS=ON "${@:3}"
  build "$1" all
  rm -f "$results"
  ctest --preset "$1" --parallel "${jobs_at_once:-$jobs}" --no-tests=error --output-junit "$results" \
    --test-output-truncation head || status=$?
  if [[ -n $reports ]] && grep -r '' "$reports" --no-filename; then
    echo "The thread sanitizer's reports are in $reports"
    status=1
  fi
  if [[ -z ${KINEGRAPH_TEST_DATA-} ]]; then
    echo "Tests skipped for want of KINEGRAPH_TEST_DATA, the folder of real recordings:" \
      $(($(KINEGRAPH_TEST_DATA=/ count_cases "$2") - $(count_cases "$2")))
  fi
  counts=${counts:-$(tally "$results")}
  if ((status != 0)); then
    tally "$results"
    exit "$status"
  fi
}

# Reports go to files, so that one counts even from a process whose status no test looks at.
run_thread_tests() {
  local reports=$PWD/build-thread/races
  rm -rf "$reports"
  mkdir -p "$reports"
  TSAN_OPTIONS="suppressions='$PWD/tests/races/suppressions.txt' log_path='$reports/report'" \
    run_tests thread build-thread
}

run_endurance() {
  configure release -DKINEGRAPH_TESTS=ON
  build release endurance_test
  # /tmp may be memory, and this is about a disk.
  TMPDIR=${TMPDIR:-/var/tmp} build/tests/bin/endurance_test
}

run_lint() {
  (install_packages tidy) || install_packages oldtidy
  configure release -DKINEGRAPH_TESTS=ON
  build release kinegraph_hosts_message # Its header is generated.
  bash tools/lint.sh
}

run_stage() {
  case $1 in
    format) check_format ;;
    shell) sources '.*\.sh|\./\.ci/run' | xargs -0 shellcheck --external-sources ;;
    web) check_typescript ;;
    unit) run_tests release build -DKINEGRAPH_WERROR=ON ;;
    long) KINEGRAPH_LONG_TESTS=1 jobs_at_once=1 run_tests release build -DKINEGRAPH_WERROR=ON ;;
    lint) run_lint ;;
    analyse) KINEGRAPH_LINT_STEPS=225000 run_lint ;;
    sanitize | pointers) run_tests "$1" "build-$1" ;;
    thread) run_thread_tests ;;
    endurance) run_endurance ;;
  esac
}

(($# > 0)) || set -- format shell web unit lint sanitize
groups=()
for stage; do
  case $stage in
    format) groups+=(format node) ;;
    shell) groups+=(shell) ;;
    web) groups+=(node) ;;
    lint | analyse) groups+=(build vision test lint) ;;
    unit | long) groups+=(build vision test node browser) ;;
    sanitize | pointers | thread | endurance) groups+=(build vision test node) ;;
    -h | --help) usage && exit ;;
    *) usage >&2 && fail "there is no stage '$stage'" ;;
  esac
done
if [[ -n ${KINEGRAPH_TEST_DATA-} && ! -d $KINEGRAPH_TEST_DATA ]]; then
  fail "KINEGRAPH_TEST_DATA names $KINEGRAPH_TEST_DATA, which is not a folder"
fi
install_packages "${groups[@]}"

counts=
reports=
for stage; do
  echo "== $stage"
  SECONDS=0
  run_stage "$stage"
  echo "== $stage passed in $SECONDS s"
done
# The first build's cases are counted. The others run no more than those.
[[ -z $counts ]] || echo "$counts"
