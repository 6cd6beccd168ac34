#!/usr/bin/env bash
# The crate packages, and installing it from git gives a working command.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

cargo package --locked --allow-dirty --package cashout
# Unoptimised and in the usual target folder, to reuse what the tests have built.
cargo install --locked --debug --target-dir target --root "$root" --git "file://$PWD"
"$root/bin/cashout" price samples/worked-example.csv --date 2016-01-12 --bpa 5 --lolp 0.0334 --reading text |
  grep -F 'Imbalance price: £123.01/MWh'
