#!/usr/bin/env bash
# install.sh BUILD: installs, moves the prefix, and uses it from there.
set -euo pipefail
# shellcheck source=tests/package/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

cmake --install "$1" --prefix "$work/first" >/dev/null
mv "$work/first" "$work/moved"
use_installed "$work/moved"
