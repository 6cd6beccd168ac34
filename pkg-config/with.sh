#!/usr/bin/env bash
# Installs whatever the wasm build lacks, and prints the environment to build with:
#   eval "$(pkg-config/toolchain.sh)"
# Tools go in a per-user cache, so that a fresh clone does not build them again.
set -euo pipefail
cd "$(dirname "$0")/.."
target=wasm32-unknown-unknown
cache=${CASHOUT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/cashout}
wasm_pack=0.15.1
# The command must be the very version of the library.
wasm_bindgen=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)

install_tool() {
  local crate=$1 command=$2 version=$3
  [ "$("$cache/tools/bin/$command" --version 2>/dev/null)" = "$command $version" ] && return
  echo "Building $command $version. This takes a few minutes, once."
  CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo install --force --root "$cache/tools" "$crate" --version "$version" --bin "$command"
}

has_target() {
  [ -d "$(rustc --print target-libdir --target $target)" ]
}

{
  install_tool wasm-pack wasm-pack $wasm_pack
  install_tool wasm-bindgen-cli wasm-bindgen "$wasm_bindgen"
} >&2

if ! has_target && { [ -e "$cache/toolchain/bin/rustc" ] || ! timeout 300 rustup target add $target >&2; }; then
  if [ ! -e /etc/debian_version ]; then
    echo "Rust has no $target target, and rustup could not add it. Install the target, then try again." >&2
    exit 1
  fi
  pkg-config/debian-wasm-toolchain.sh "$cache/toolchain"
fi
printf "export PATH=%q:\"\$PATH\"\n" "$cache/tools/bin"
# A folder of its own, since this compiler may not be the one that builds the command.
printf 'export CARGO_TARGET_DIR=%q\n' "$PWD/target/wasm"
