# shellcheck shell=bash
# Installs what a build needs, and builds.

# shellcheck source=scripts/lib/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

wasm=wasm32-unknown-unknown

need_build_tools() {
  need_compilers
  need_page_tools
}

need_compilers() {
  has cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  has cargo || die "Rust is missing. Install it as https://rustup.rs says, then run this again."
  has cc || install_packages "a C compiler" build-essential gcc base-devel
}

need_page_tools() {
  [[ -z ${DAFNY_MUTANTS_SKIP_PAGE-} ]] || return 0
  need_node
  need_llvm
  need_wasm_target
}

need_node() {
  has npm || install_packages Node.js "nodejs npm" "nodejs npm" "nodejs npm" node
}

# Debian adds the version to an LLVM tool's name, and Homebrew keeps LLVM off the PATH.
has_llvm_tool() {
  local name
  for name in "$1"-{24..14} {/opt/homebrew,/usr/local}/opt/llvm/bin/"$1"; do
    ! has "$name" || return 0
  done
  # Apple's own clang does not target wasm.
  [[ $OSTYPE != darwin* ]] && has "$1"
}

need_llvm() {
  if ! has_llvm_tool clang || ! has_llvm_tool llvm-ar; then
    local what="clang, which compiles the parser for the browser"
    install_packages "$what" "clang-19 llvm-19" "clang llvm" "clang llvm" llvm ||
      install_packages "$what" "clang llvm"
  fi
}

has_debian_wasm() {
  [[ -d /usr/lib/rustlib/src/rust/library && -x /usr/bin/cargo ]] && has_llvm_tool wasm-ld
}

need_wasm_target() {
  [[ ! -d $(in_root rustc --print target-libdir --target $wasm) ]] || return 0
  if has rustup && attempt rustup-wasm add_rustup_target; then
    return
  fi
  has_debian_wasm ||
    install_packages "a Rust that builds for the browser" "rustc-web cargo-web rust-web-src lld-19" ||
    die "Run \`rustup target add $wasm\`, or set DAFNY_MUTANTS_SKIP_PAGE=1 to build without the page."
}

add_rustup_target() {
  say "Installing Rust's wasm target with rustup"
  # Without a route to its server rustup waits for minutes. Give up early where there is a fallback.
  if has apt-get; then
    in_root timeout 20 rustup target add $wasm
  else
    in_root rustup target add $wasm
  fi
}

# Sets `binary`.
build_release() {
  need_compilers
  binary=$target/release/dafny-mutants
  [[ -e $binary ]] || say "Building. The first build takes some minutes."
  if [[ ! -e $binary && -z ${DAFNY_MUTANTS_SKIP_PAGE-} ]] && has flock; then
    # Cargo would come to the page last, and leave a core idle through much of it. In a pipeline,
    # unlike in the background, Ctrl+C reaches both.
    build_page >&2 | build_binary nice
  else
    need_page_tools
    build_binary
  fi
}

# build_binary [WRAPPER]
build_binary() {
  in_root "$@" cargo build --release --locked --package dafny-mutants </dev/null >&2
}

# Leaves the page where the binary's build looks for it. That build waits for the lock.
build_page() {
  mkdir -p "$target/page"
  (
    flock 9
    need_page_tools 9>&-
  ) 9>"$target/page/lock"
  # Under another profile it need not wait for the binary's build to end.
  in_root cargo check --quiet --profile wasm --locked --package backend-assets </dev/null
}
