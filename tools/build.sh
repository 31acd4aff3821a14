#!/usr/bin/env bash
# Usage: tools/build.sh
# Installs the missing Debian packages, then builds build/bin/kinegraph and the stock plugins.
set -euo pipefail
# shellcheck source=tools/project.sh
source "$(dirname -- "$0")/project.sh"

case ${1-} in
  '') ;;
  -h | --help) usage && exit ;;
  *) fail "takes no arguments" ;;
esac

install_packages build
# The tests are not built here, but stay configured where their packages are at hand.
tests=ON
[[ -z $(missing_packages test) ]] || tests=OFF
configure release -DKINEGRAPH_TESTS=$tests
build release kinegraph stock_plugins
echo "Built $PWD/build/bin/kinegraph"
