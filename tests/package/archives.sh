#!/usr/bin/env bash
# archives.sh BUILD: makes the .deb and uses its contents; makes the source archive and configures it.
set -euo pipefail
# shellcheck source=tests/package/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

cpack --config "$1/CPackConfig.cmake" -B "$work"
dpkg-deb --field "$work"/*.deb Depends | grep libopenmpi
dpkg-deb --extract "$work"/*.deb "$work/root"
use_installed "$work/root/usr"

cpack --config "$1/CPackSourceConfig.cmake" -B "$work"
mkdir "$work/source"
tar -xzf "$work"/*.tar.gz -C "$work/source" --strip-components=1
[[ ! -e $work/source/.git && ! -e $work/source/build-ci ]]
git -C "$acefmm_root" ls-files | grep -v '^\.git' | (cd "$work/source" && xargs ls -d >/dev/null)
cmake -S "$work/source" -B "$work/source/build" --log-level=WARNING
