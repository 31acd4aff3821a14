#!/usr/bin/env bash
# Usage: tools/build.sh [--deb]
# Installs the missing Debian packages, then builds build/bin/kinegraph, the stock plugins and the
# inspector. The inspector's page needs npm and its registry; without them, the rest is built.
# `cmake --install build` then works. With --deb, it goes on to make a Debian package in build/.
set -euo pipefail
# shellcheck source=tools/project.sh
source "$(dirname -- "$0")/project.sh"

case ${1-} in
  '' | --deb) ;;
  -h | --help) usage && exit ;;
  *) fail "there is no option $1" ;;
esac

install_packages build
(install_packages node) || echo "Going on without the inspector's page." >&2
(install_packages vision) || echo "Going on without the plugins that need OpenCV." >&2
# The tests are not built here, but stay configured where their packages are at hand.
tests=ON
[[ -z $(missing_packages test) ]] || tests=OFF
configure release -DKINEGRAPH_TESTS=$tests
build release product
build release inspector_page ||
  echo "The inspector's page could not be built. All else works without it." >&2
echo "Built $PWD/build/bin/kinegraph"

if [[ ${1-} == --deb ]]; then
  install_packages deb
  cpack --config build/CPackConfig.cmake
fi
