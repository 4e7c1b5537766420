#!/usr/bin/env bash
# assemblies.sh [KIND...]: the bodies of assemblies.geo, meshed part by part and joined by repair, against the same
# bodies made in one piece. It needs Gmsh. The error is the mean difference in dB of the monostatic RCS at 300 MHz,
# over 37 angles and both polarisations. Each body is tried as drawn, with edges of 0.08 and 0.07 wavelengths on its
# two parts; and turned to an odd angle, with edges of 0.08 and 0.05, as an STL file in single precision.
geometry=$(cd "$(dirname "$0")" && pwd)/assemblies.geo
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/common.sh"

(($# > 0)) || set -- {1..13}

# look NAME FILE KIND WHOLE RATIO TURN
look() {
    gmsh -2 "$geometry" -setnumber kind "$3" -setnumber whole "$4" -setnumber ratio "$5" -setnumber turn "$6" -bin \
        -o "$2" >gmsh.log
    solve "$1" 1 1 "$2" --freq 300MHz --monostatic --theta 0:180:5 --phi 25
}

# Values more than 40 dB under the peak count as that, so that a null does not decide the mean.
difference() {
    paste -d , whole.csv "$1.csv" | awk -F , 'NR > 1 {
        for (i = 4; i <= 7; i += 3) { a[++n] = $i; b[n] = $(i + NF / 2); if (n == 1 || $i > peak) peak = $i }
    } END {
        for (i = 1; i <= n; i++) {
            d = (a[i] > peak - 40 ? a[i] : peak - 40) - (b[i] > peak - 40 ? b[i] : peak - 40)
            sum += d < 0 ? -d : d
        }
        printf "%.3f", sum / n
    }'
}

# compare FILE KIND RATIO TURN
compare() {
    look whole whole.msh "$2" 1 1 "$4"
    look parts "$1" "$2" 0 "$3" "$4"
    printf ' %8d %6s %8d' "$(jq .unknowns parts.json)" "$(difference parts)" "$(jq '.warnings | length' parts.json)"
}

printf '%-46s %24s %24s\n' '' 'as drawn' turned body 'unknowns  error warnings' 'unknowns  error warnings'
for kind; do
    printf '%-46s' "$(sed -n "s|.*kind == $kind) // ||p" "$geometry")"
    compare parts.msh "$kind" 0.87 0
    compare parts.stl "$kind" 0.62 0.9
    echo
done
