#!/usr/bin/env bash
# The default formulation is about as accurate as the EFIE, on bodies where the plain CFIE is not.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/../rcs/common.sh"

# A sphere at its first interior resonance, ka = 2.744. The mesh's volume is that of a radius of 0.4367.
make_mesh sphere 0.4399 0.1 sphere.msh
wave=(--freq "$one_metre" --incident "30,20" --phi 20 --theta -180:180:5)
rcs sphere.msh "${wave[@]}" --solver gmres -o default.csv --report default.json
rcs sphere.msh "${wave[@]}" --solver gmres --formulation cfie -o plain.csv --report plain.json
compare_mie default.csv 0.4367 0.02 30 20
compare_mie plain.csv 0.4367 0.04 30 20 && false
holds "$(value default.json iterations) <= 1.4 * $(value plain.json iterations)"

# Release 0.1 wrote the state of its default as this run does. The second frequency needs more iterations.
band=(sphere.msh "${wave[@]:2}" --freq "60MHz,$one_metre" --solver gmres)
rcs "${band[@]}" --alpha 0.5 --max-iterations 11 -o resumed.csv && false
rcs "${band[@]}" --resume -o resumed.csv --report resumed.json
grep -q 'goes on with it' log
holds "$(value resumed.json solves.0.freq_hz) == $one_metre"
compare_curves plain.csv 0.005 resumed.csv

# The near matrix and the dense matrix get the same correction, also at junctions.
make_mesh finned-box 0.6 0.3 0.1 fin.msh
rcs fin.msh "${wave[@]}" --solver gmres --tolerance 1e-4 --residual 1e-4 -o default.csv
rcs fin.msh "${wave[@]}" --solver lu -o lu.csv
compare_curves default.csv 0.003 lu.csv

# On a resonant wire the usual product is too coarse, though GMRES meets its residual with it.
make_mesh rod 0.46 0.005 0.006 wire.msh
wire=(wire.msh --freq "$one_metre" --incident "70,10" --theta 10:170:20 --pol v)
rcs "${wire[@]}" --solver lu -o lu.csv
rcs "${wire[@]}" --solver gmres -o default.csv
grep -q 'solving again' log
compare_curves default.csv 0.05 lu.csv

# Where GMRES was the library's own choice and does not converge, LU takes over.
if ((ranks > 1)); then
    make_mesh plate 2.9 2.9 0.1 plate.msh
    plate=(plate.msh --freq "$one_metre" --incident "30,20" --phi 20)
    rcs "${plate[@]}" -o default.csv --report default.json
    rcs "${plate[@]}" --preconditioner none --restart 2 -o lu.csv --report lu.json --currents lu.vtu
    [[ $(value default.json solver) == gmres && $(value lu.json solver) == lu && ! -e lu.csv.state ]]
    compare_curves default.csv 0.1 lu.csv
    exit
fi

# error_of ARGUMENT...: in dB against finer.csv, the sum of both polarisations' means.
error_of() {
    rcs "$@" -o tried.csv
    compare_curves tried.csv inf finer.csv | awk '{ sum += $6 } END { print sum }'
}

# On a thin wall, against the EFIE on a finer mesh, the default errs at most half as much again as the EFIE.
make_mesh box 1.2 0.8 0.003 0.1 slab.msh
slab=(slab.msh --freq "$one_metre" --monostatic --theta 0:85:5 --phi 20)
rcs "${slab[@]}" --max-edge 0.06 --formulation efie --solver gmres -o finer.csv
efie=$(error_of "${slab[@]}" --formulation efie)
holds "$(error_of "${slab[@]}") < 1.5 * $efie && $(error_of "${slab[@]}" --alpha 0.5) > 3 * $efie"

# Slivers that tile a smooth face, as when a CAD program's facets are only subdivided, must not slow GMRES.
awk 'BEGIN {
    for (i = 0; i < 80; i++) print "v", 0.1 * cos(int(i / 2) * 0.15708), 0.1 * sin(int(i / 2) * 0.15708), i % 2 * 0.5
    for (i = 0; i < 80; i += 2) print "f", i + 1, (i + 2) % 80 + 1, (i + 3) % 80 + 1, i + 2
    for (end = 1; end <= 2; end++) {
        printf "f"
        for (i = 0; i < 80; i += 2) printf " %d", i + end
        print ""
    }
}' >facets.obj
facets=(facets.obj --max-edge 0.13 "${wave[@]}" --solver gmres)
rcs "${facets[@]}" -o default.csv --report default.json
rcs "${facets[@]}" --alpha 0.5 -o plain.csv --report plain.json
holds "$(value default.json iterations) <= 1.8 * $(value plain.json iterations)"

# A wire of slivers gets the EFIE, where the plain CFIE errs by 6 dB.
make_mesh rod 3 0.003 0.1 wire.msh
rcs wire.msh "${wave[@]}" --solver lu --formulation efie -o efie.csv
rcs wire.msh "${wave[@]}" --solver lu -o default.csv
compare_curves default.csv 0.05 efie.csv

# A thick tube far below a wavelength, whose ten rings go up the outside and down the inside.
awk 'BEGIN {
    for (ring = 0; ring < 10; ring++)
        for (i = 0; i < 14; i++) {
            radius = ring < 5 ? 0.3 : 0.22
            print "v", radius * cos(i * 0.448799), radius * sin(i * 0.448799), 0.15 * (ring < 5 ? ring : 9 - ring)
        }
    for (ring = 0; ring < 10; ring++)
        for (i = 0; i < 14; i++) {
            a = 14 * ring + 1; b = 14 * ((ring + 1) % 10) + 1; j = (i + 1) % 14
            print "f", a + i, a + j, b + j, b + i
        }
}' >tube.obj

# Its RCS goes as the fourth power of the frequency, so it is 40 dB lower at a tenth of it.
hh_at() {
    rcs tube.obj --monostatic --theta 90 --freq "$@" | tail -n 1 | cut -d, -f7
}
higher=$(hh_at 600kHz --formulation efie)
holds "($higher - 40 - $(hh_at 60kHz)) ^ 2 < 0.01 ^ 2 && ($higher - 40 - $(hh_at 60kHz --alpha 0.5)) ^ 2 > 0.3 ^ 2"
