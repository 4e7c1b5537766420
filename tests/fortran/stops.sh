#!/bin/bash
# stops.sh TEXT COMMAND...: passes if the command fails, with TEXT on its standard error.
if said=$("${@:2}" 2>&1 >/dev/null); then
    echo "the program went on"
    exit 1
fi
grep -F "$1" <<<"$said"
