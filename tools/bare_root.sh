#!/usr/bin/env bash
# Usage: tools/bare_root.sh FOLDER [--user] [--keep] [--deb FILE | COMMAND...]
# Tries kinegraph in a bare Debian 12, as a stranger would, and times each command. Needs root.
# The first call debootstraps FOLDER/pristine, and each call works in a fresh copy of that.
#   COMMAND...  shell commands to run in a clone of HEAD; by default the README's two
#   --deb FILE  installs this package instead, and runs the crane, the inspector and `kinegraph new`
#   --user      as a user with sudo, and not as root
#   --keep      leaves the copy in FOLDER
# It takes this computer's Debian mirrors, npm registry, proxies and extra certificates, and
# KINEGRAPH_TEST_DATA. The root keeps files apart, and is no sandbox for code that you distrust.
set -euo pipefail
caller=$PWD
# shellcheck source=tools/project.sh
source "$(dirname -- "$0")/project.sh"

absolute() { (cd -- "$caller" && realpath -m -- "$1"); }

# Lines for sources.list.
debian_sources() {
  # shellcheck disable=SC2016 # apt fills these in.
  apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' \
    'Identifier: Packages' | grep -E ' bookworm(-updates|-security)? ' | sort -u
}

make_pristine() {
  local mirror proxy=${http_proxy-}
  mirror=$(debian_sources | awk '$3 == "bookworm" { print $2; exit }') || true
  [[ -n $mirror ]] || fail "apt knows no mirror of Debian 12 here; run apt-get update"
  eval "$(apt-config shell proxy Acquire::http::Proxy)"
  install_packages bare
  local partial
  partial=$(mktemp -d "$folder/partial.XXXXXX")
  chmod 755 "$partial"
  echo "Making $folder/pristine"
  http_proxy=$proxy unshare --mount --propagation private \
    debootstrap --variant=minbase bookworm "$partial" "$mirror" >"$folder/debootstrap.log" ||
    fail "debootstrap failed: see $folder/debootstrap.log"
  rm -f "$partial"/var/cache/apt/archives/*.deb "$partial"/var/lib/apt/lists/*_*
  mv -T "$partial" "$folder/pristine"
}

# Adds to `settings`, the environment of the commands.
copy_network_settings() {
  local name value
  cp -L --remove-destination /etc/resolv.conf /etc/hosts "$root/etc/"
  debian_sources >"$root/etc/apt/sources.list"
  apt-config dump | grep -iE '^Acquire::https?::Proxy' >"$root/etc/apt/apt.conf.d/90proxy" || true
  cp -rL /usr/local/share/ca-certificates "$root/usr/local/share/" 2>/dev/null || true
  for name in http_proxy https_proxy no_proxy CMAKE_BUILD_PARALLEL_LEVEL; do
    [[ -z ${!name-} ]] || settings+=("$name=${!name}")
  done
  for name in registry proxy https-proxy cafile; do
    value=$(npm config get "$name" 2>/dev/null) || continue
    [[ $value != @(null|undefined|'') ]] || continue
    [[ $name != cafile ]] || { install -m 644 "$value" "$root/etc/npm.pem" && value=/etc/npm.pem; }
    settings+=("npm_config_${name//-/_}=$value")
  done
  if [[ -f ${NODE_EXTRA_CA_CERTS-} ]]; then
    install -m 644 "$NODE_EXTRA_CA_CERTS" "$root/etc/node.pem"
    settings+=(NODE_EXTRA_CA_CERTS=/etc/node.pem)
  fi
}

# inside USER COMMAND. The mounts and processes live in namespaces of their own, which end with the
# command, so removing the root can never reach this computer's files.
inside() {
  # shellcheck disable=SC2016 # For the inner shell.
  unshare --mount --propagation private --pid --fork --kill-child bash -euc '
    mount --bind "$1" "$1" && cd "$1"
    mount -t proc proc proc
    mount -t sysfs -o ro sysfs sys
    mount -t tmpfs tmpfs dev/shm
    mount -t devpts -o newinstance,ptmxmode=666,gid=5,mode=620 devpts dev/pts
    [[ -z $2 ]] || mount --bind -o ro "$2" srv
    pivot_root . mnt && hash -r && umount --lazy /mnt && cd /
    "${@:3}"; exit' inside "$root" "$data" \
    env -i "${settings[@]}" /usr/sbin/runuser -u "$1" -- bash -ec "cd && $2" </dev/null
}

# timed COMMAND
timed() {
  local start=$SECONDS
  echo "== $user: $1"
  inside "$user" "cd $place; $1" || fail "this failed after $((SECONDS - start)) s: $1"
  times+=("$(printf '%5d s  %s' $((SECONDS - start)) "$1")")
}

folder='' package='' user=root keep='' commands=()
while (($# > 0)); do
  case $1 in
    -h | --help) usage && exit ;;
    --user) user=stranger ;;
    --keep) keep=1 ;;
    --deb) package=$(absolute "${2:?--deb needs a file}") && shift ;;
    -*) fail "there is no option $1" ;;
    *) if [[ -z $folder ]]; then folder=$(absolute "$1"); else commands+=("$1"); fi ;;
  esac
  shift
done
[[ -n $folder ]] || { usage >&2 && fail "name a folder for the root"; }
[[ -z $package || -f $package ]] || fail "$package is not a file"
((EUID == 0)) || fail "only root can make and enter a root"

mkdir -p "$folder"
[[ -d $folder/pristine ]] || make_pristine
root=$(mktemp -d "$folder/trial.XXXXXX")
[[ -n $keep ]] || trap 'rm -rf --one-file-system "$root"' EXIT
cp -a "$folder/pristine/." "$root"
data=${KINEGRAPH_TEST_DATA:+$(absolute "$KINEGRAPH_TEST_DATA")}
settings=(PATH=/usr/local/bin:/usr/bin:/bin:/usr/sbin:/sbin ${data:+KINEGRAPH_TEST_DATA=/srv})
copy_network_settings
ln -sf pts/ptmx "$root/dev/ptmx"
# No package may start a service from here.
printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$root/usr/sbin/policy-rc.d"

home=/root sudo=''
if [[ $user != root ]]; then
  home=/home/$user sudo='sudo '
  inside root "apt-get -qq update && apt-get -qq install -y sudo && useradd -m -s /bin/bash $user
    rm -f /var/lib/apt/lists/*_*" >/dev/null
  printf '%s\n' "$user ALL=(ALL) NOPASSWD: ALL" 'Defaults env_keep += "http_proxy https_proxy"' \
    >"$root/etc/sudoers.d/$user"
fi

if [[ -n $package ]]; then
  place=.
  cp "$package" "$root/tmp/kinegraph.deb"
  cp tests/tools/packaging/try_installed.sh "$root/tmp/"
  commands=("${sudo}apt-get -q update"
    "${sudo}env DEBIAN_FRONTEND=noninteractive apt-get -q install -y /tmp/kinegraph.deb"
    "bash /tmp/try_installed.sh /usr" "${commands[@]}")
else
  place=kinegraph
  git clone --quiet "file://$PWD" "$root$home/kinegraph"
  inside root "chown -R $user: $home"
  ((${#commands[@]} > 0)) || commands=(tools/demo.sh tools/test.sh)
fi

times=()
for command in "${commands[@]}"; do
  timed "$command"
done
printf '\nAll passed, as %s in a bare Debian 12:\n' "$user"
printf '%s\n' "${times[@]}"
[[ -z $keep ]] || echo "The root is $root"
