#!/usr/bin/env bash
# The columns and rows of the CSV, every key of the report, and the names in the other two files.
# shellcheck source=tests/compat/0.1/command.sh
source "$(dirname "$0")/command.sh"

# has_pairs CSV PAIR...: exactly their columns, in that order.
has_pairs() {
    local pair decibels='' amplitudes=''
    for pair in "${@:2}"; do
        decibels+=,rcs_${pair}_dbsm
        amplitudes+=,s_${pair}_re,s_${pair}_im
    done
    [[ $(head -n 1 "$1") == "freq_hz,theta_deg,phi_deg$decibels$amplitudes" ]]
}

rcs ball.obj --freq 48MHz >defaults.csv
has_pairs defaults.csv vv hv vh hh
[[ $(column defaults.csv 2) == "$(seq -s ' ' 0 180)" && $(column defaults.csv 3) =~ ^(0 )+0$ ]]
is_sphere defaults.csv 0 0

rcs ball.obj --freq 4e7,42000000Hz,44000kHz,46MHz,0.048GHz,5e-5THz --theta 30 --pol h --solver lu -o - >h.csv
has_pairs h.csv vh hh
[[ $(column h.csv 1) == "$(seq -s ' ' 40000000 2000000 50000000)" ]]
is_sphere h.csv 0 0

rcs ball.obj --freq 48MHz --monostatic --theta 10:30:10,100:160:60 --phi -45 --pol v --output v.csv
has_pairs v.csv vv hv
[[ $(column v.csv 2) == '10 20 30 100 160' ]]
is_sphere v.csv monostatic

rcs ball.obj --freq 40MHz:48MHz:8MHz --incident 110,-30 --theta 20,120 --phi 50,200 --solver gmres --leaf-size 8 \
    -o rcs.csv --report rcs.json --plot rcs.svg --currents rcs.vtu
[[ $(column rcs.csv 1) =~ ^(40000000 ){4}(48000000 ?){4}$ && $(column rcs.csv 2) == '20 20 120 120 20 20 120 120' ]]
[[ $(column rcs.csv 3) == '50 200 50 200 50 200 50 200' && ! -e rcs.csv.state ]]
is_sphere rcs.csv 110 -30
grep -q '</svg>' rcs.svg
for name in J_{v,h}_{magnitude,real,imaginary}; do grep -qa "Name=\"$name\"" rcs.vtu; done

# The counts follow from how ball.obj was made, and the lengths were measured on its coordinates.
read_report rcs.json
equal 1 report_version
says release STRING "$("$command" --version | cut -d ' ' -f 2)"
says mesh STRING ball.obj
says format STRING OBJ
says closed BOOLEAN ON
equal 180 triangles solved_triangles
equal 270 unknowns closed_unknowns
equal 1 repairs.{unused_nodes,welded_nodes,duplicate_triangles} closed_parts
equal 3 repairs.flipped_triangles
equal 0 repairs.{degenerate_triangles,hanging_nodes} open_parts cavities boundary_edges junction_edges
between 12.65 12.66 area
between 2.006 2.007 extent.{0,1,2}
between 0.374 0.375 shortest_edge
between 0.404 0.405 mean_edge
between 0.432 0.433 longest_edge

equal "$ranks" ranks
equal 1 threads
grep -q '^instructions STRING .' flat
between 0 1 alpha
between 0.99e-3 1.01e-3 tolerance
says solves ARRAY 2
equal 40e6 solves.0.freq_hz
equal 48e6 solves.1.freq_hz
for key in solver solves.{0,1}.solver; do says "$key" STRING gmres; done
grep -q '^solves.0.preconditioner STRING .' flat
between 1 2000 {,solves.0.,solves.1.}{iterations,products}
between 0 1e-3 {,solves.0.,solves.1.}residual
says converged BOOLEAN ON

between 0 1e6 {matvec,setup,total}_seconds solves.{0,1}.seconds \
    step_seconds.{mesh,plan,fill,factor,solve,far_field,output}
between 0 1e12 phases.{leaves,shifts,cartesian,plane_waves,exchange,near}.{seconds,flops,bytes}
between 1 1e12 phases.near.{flops,bytes} estimated_bytes
says per_rank ARRAY "$ranks"
for ((rank = 0; rank < ranks; rank++)); do
    between 0 1e12 "per_rank.$rank."{flops,bytes_sent}
    between 1 1e12 "per_rank.$rank."{peak,idle,allocated}_bytes
done

# At 300 MHz the edges are too long, which earns a warning.
rcs ball.obj --check --freq 300MHz --report check.json
read_report check.json
grep -q '^warnings.0 STRING .' flat
says solves ARRAY 0
