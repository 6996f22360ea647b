# shellcheck shell=bash
# Installs a verifier: Dafny 4, or else Debian's Dafny 2.3 with the Z3 that suits it.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# need_verifier BINARY. It never fails: without a verifier, the binary itself says what to do.
need_verifier() {
  need_sandbox || true
  need_dafny_4 "$1" || need_fallback || true
}

need_sandbox() {
  [[ $OSTYPE != linux* ]] || has bwrap ||
    attempt bubblewrap install_packages "the verifier's sandbox" bubblewrap bubblewrap bubblewrap
}

need_dafny_4() {
  # The checkout may outlive the machine, so the stamp names the machine that it is true of.
  local stamp=$tools/dafny-4-on-$HOSTNAME
  [[ ! -e $stamp ]] || return 0
  attempt dafny-4 "$1" doctor --install && mkdir -p "$tools" && touch "$stamp"
}

need_fallback() {
  has dafny || install_packages "Dafny 2.3, to stand in for Dafny 4" dafny || return
  if has apt-get && ! { has mcs && has as; }; then
    attempt mcs install_packages "the compilers that speed up Dafny 2.3" "mono-mcs binutils" || true
  fi
  [[ -x $tools/z3/bin/z3 ]] || attempt z3 install_z3
}

install_z3() {
  python3 -m pip --version >/dev/null 2>&1 || install_packages pip python3-pip || return
  say "Installing Z3 4.8.5 for Dafny 2.3 into $tools/z3, from the PyPI package z3-solver"
  python3 -m pip install --quiet --no-deps --only-binary :all: --retries 1 --upgrade \
    --target "$tools/z3" z3-solver==4.8.5.0 && chmod +x "$tools/z3/bin/z3"
}
