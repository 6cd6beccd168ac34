#!/usr/bin/env bash
# Runs a command with the tools that it needs, installing those that are missing:
#   pkg-config/with.sh wasm,wasm-pack node pkg-config/build-package.js
# Tools go in a per-user cache, so that a fresh clone does not fetch them again. Nothing needs root.
set -euo pipefail
cd "$(dirname "$0")/.."
cache=${CASHOUT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cashout}
target=wasm32-unknown-unknown

has() {
  command -v "$1" >/dev/null
}

fail() {
  echo "$*"
  exit 1
}

# Installs packages from conda-forge in a folder. Fails if there is no micromamba.
from_conda() {
  local folder=$1
  shift
  has micromamba || return
  echo "Fetching $* from conda-forge."
  # micromamba writes in the home folder whatever its prefix, so it gets one in the cache, with the user's settings.
  mkdir -p "$cache/conda"
  if [ -f ~/.condarc ]; then cp ~/.condarc "$cache/conda"; fi
  HOME=$cache/conda MAMBA_ROOT_PREFIX=$cache/conda XDG_CACHE_HOME=$cache/conda \
    micromamba create --yes --prefix "$folder" --override-channels --channel conda-forge "$@" >/dev/null
}

from_crates() {
  echo "Compiling $2 $3. This takes a few minutes, once."
  cargo install --locked --debug --root "$1" "$2" --version "$3"
}

# Puts a folder's commands on the PATH, first running the installer that follows unless it has succeeded before.
use_cached() {
  local folder=$cache/$1 installer=$2
  shift 2
  if [ ! -e "$folder/installed" ]; then
    rm -rf "$folder"
    "$installer" "$folder" "$@" || return
    touch "$folder/installed"
  fi
  PATH=$folder/bin:$PATH
}

use_wasm() {
  local version=1.96
  # The wasm compiler may not be the one that builds the command, so it has a folder of its own.
  export CARGO_TARGET_DIR=$PWD/target/wasm
  [ -d "$(rustc --print target-libdir --target $target 2>/dev/null)" ] && return
  [ ! -e "$cache/rust-$version/installed" ] && has rustup && rustup target add $target && return
  # A target works only with the compiler that it was built by, so this fetches both.
  use_cached rust-$version from_conda rust=$version rust-std-$target=$version ||
    fail "Rust's $target target is missing, and neither rustup nor micromamba could fetch it." \
      "Install rustup (https://rustup.rs), run \"rustup target add $target\", then try again."
}

use_rust_tool() {
  use_cached "$1-$2" from_conda "$1=$2" || use_cached "$1-$2" from_crates "$1" "$2" ||
    fail "$1 $2 could not be installed. Check the connection, then try again."
}

use_shellcheck() {
  has shellcheck || use_cached shellcheck-0.11 from_conda shellcheck=0.11 ||
    fail "This needs ShellCheck (https://www.shellcheck.net). Install it, then try again."
}

use_chromium() {
  if [ -n "${CHROMIUM:-}" ]; then return; fi
  if has chromium-headless-shell || has chromium || has chromium-browser || has google-chrome; then return; fi
  export PLAYWRIGHT_BROWSERS_PATH=$cache/browsers
  npx playwright install --only-shell chromium ||
    fail "This needs Chromium, and Playwright could not download it." \
      "Install it with your system's package manager, or set CHROMIUM to its path, then try again."
}

# The test in Firefox says that it was skipped if there is no driver, so a failure here stops nothing.
use_geckodriver() {
  local version=0.37.1
  if has geckodriver || ! has firefox-esr; then return; fi
  use_cached geckodriver-$version from_conda geckodriver=$version ||
    use_cached geckodriver-$version from_crates geckodriver $version ||
    echo "geckodriver could not be fetched, so the test in Firefox will be skipped."
}

for tool in ${1//,/ }; do
  case $tool in
  wasm) use_wasm ;;
  wasm-pack) use_rust_tool wasm-pack 0.14.0 ;;
  cargo-deny) use_rust_tool cargo-deny 0.19.0 ;;
  mdbook) use_rust_tool mdbook 0.5.2 ;;
  shellcheck) use_shellcheck ;;
  chromium) use_chromium ;;
  geckodriver) use_geckodriver ;;
  *) fail "There is no tool called $tool." ;;
  esac
done >&2
shift
exec "$@"
