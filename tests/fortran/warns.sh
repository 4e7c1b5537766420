#!/bin/bash
# warns.sh TEXT COMMAND...: passes if the command succeeds, and prints just one warning, which contains TEXT.
set -euo pipefail
status=0
said=$("${@:2}" 2>&1 >/dev/null) || status=$?
echo "$said"
((status == 0)) && [[ $(grep -c '^acefmm' <<<"$said") == 1 ]] && grep -qF "$1" <<<"$said"
