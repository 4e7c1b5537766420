#!/usr/bin/env bash
# reading.sh [DIAMETER...]: the time to read and repair a sphere with edges of 0.1, as a Gmsh file and as an OBJ file
# of loose triangles, every third one turned over. The default sizes have 0.5 and 5 million triangles.
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- 26 84

echo "triangles  file  seconds  us/triangle"
for diameter; do
    make_mesh sphere "$(jq -n "$diameter / 2")" 0.1 large.msh 2.2
    awk '/^\$/ { section = $1; next }
        section == "$Nodes" && NF == 4 { node[$1] = "v " $2 " " $3 " " $4 }
        section == "$Elements" && NF > 4 {
            print node[$(NF - 2)] "\n" node[$(NF - 1)] "\n" node[$NF] "\n" (NR % 3 ? "f -3 -2 -1" : "f -1 -2 -3")
        }' large.msh >large.obj
    triangles=$(grep -c '^f' large.obj)
    for kind in msh obj; do
        began=$EPOCHREALTIME
        acefmm-rcs "large.$kind" --check >large.log 2>&1
        seconds=$(jq -n "$EPOCHREALTIME - $began")
        grep -q '1 closed part' large.log
        printf '%9d %5s %8.1f %12.2f\n' "$triangles" "$kind" "$seconds" "$(jq -n "1e6 * $seconds / $triangles")"
    done
    rm large.msh large.obj
done
