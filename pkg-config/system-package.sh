#!/usr/bin/env bash
# Makes sure that one of the commands named is on the PATH. On Debian, installs the package of the first.
set -euo pipefail
for name in "$@"; do
  command -v "$name" >/dev/null && exit 0
done
if ! command -v apt-get >/dev/null || [ "$(id -u)" != 0 ]; then
  echo "This needs $1. Install it, then try again." >&2
  exit 1
fi
apt-get update
DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$1" fonts-liberation
