# shellcheck shell=bash
# What every script needs. Messages go to standard error, so the product's output stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
tools=$root/.tools
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target == /* ]] || target=$PWD/$target

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

die() {
  say "$*"
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

in_root() { (cd "$root" && CARGO_TARGET_DIR=$target "$@"); }

# attempt NAME COMMAND...: runs the command unless it has failed before, so later starts are quick.
attempt() {
  local marker=$tools/failed/$1
  shift
  [[ ! -e $marker ]] || return 1
  "$@" </dev/null >&2 && return
  mkdir -p "${marker%/*}" && touch "$marker"
  say "That did not work. To try it again, delete $marker."
  return 1
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    say "This needs root, and there is no sudo. Ask for: $*"
    return 1
  fi
}

package_manager() {
  local manager
  for manager in apt-get dnf pacman brew; do
    if has "$manager"; then
      echo "$manager"
      return
    fi
  done
}

# install_packages WHAT APT [DNF [PACMAN [BREW]]]: each list holds that manager's package names.
install_packages() {
  local what=$1 manager names=
  manager=$(package_manager)
  case $manager in
    apt-get) names=$2 ;;
    dnf) names=${3-} ;;
    pacman) names=${4-} ;;
    brew) names=${5-} ;;
  esac
  if [[ -z $names ]]; then
    say "Please install $what: no package of it is known for this system. Debian has it as: $2."
    return 1
  fi
  say "Installing $what with $manager: $names"
  local packages
  read -ra packages <<<"$names"
  case $manager in
    apt-get) apt_install "${packages[@]}" ;;
    dnf) as_root dnf install -y "${packages[@]}" ;;
    pacman) as_root pacman -S --needed --noconfirm "${packages[@]}" ;;
    brew) brew install "${packages[@]}" ;;
  esac </dev/null >&2
}

apt_updated=
apt_install() {
  # One unreachable source fails the update, while the packages may well be in the others.
  [[ -n $apt_updated ]] || as_root apt-get update -qq || true
  apt_updated=yes
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=120 "$@"
}

# npm_install FOLDER: installs its locked packages, unless they are there already.
npm_install() {
  local folder=$root/$1
  [[ ! $folder/node_modules/.package-lock.json -nt $folder/package-lock.json ]] || return 0
  say "Installing the npm packages of $1"
  (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund </dev/null >&2)
}
