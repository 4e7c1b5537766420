#!/usr/bin/env bash
# frozen.sh: each release's folder must hold exactly the files of RELEASE.sha256, unchanged.
# frozen.sh RELEASE: first writes that list, for a release that has none yet.
set -euo pipefail
shopt -s nullglob
export LC_ALL=C
cd "$(dirname "${BASH_SOURCE[0]}")"

checksums() {
    find "$1" ! -type d -print0 | sort -z | xargs -r0 sha256sum
}

if (($# > 0)); then
    if [[ -e $1.sha256 || ! $1 =~ ^[0-9.]+$ || ! -d $1 ]]; then
        echo "$0: '$1' is frozen already, or is not the number of a release with a folder in tests/compat" >&2
        exit 2
    fi
    checksums "$1" >"$1.sha256"
fi

status=0
for release in $(printf '%s\n' */ *.sha256 | sed 's|/$||; s|\.sha256$||' | sort -u); do
    checksums "$release" | diff -U0 --label "$release.sha256" --label "$release/" "$release.sha256" - || status=1
done
((status == 0)) || echo "A release's files stand for what its users have. Restore them, and mend acefmm instead." >&2
exit "$status"
