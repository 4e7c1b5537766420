#!/usr/bin/env bash
# Every flag of acefmm-rcs with each of its choices, and the exit statuses. outputs.sh and resume.sh have the flags
# for files.
# shellcheck source=tests/compat/0.1/command.sh
source "$(dirname "$0")/command.sh"

[[ $(rcs --version) =~ ^acefmm-rcs\ [0-9]+\.[0-9]+\.[0-9]+$ ]]
[[ $(rcs --help) == *--freq* && $(rcs -h) == *--freq* ]]

# solve ARGUMENT...: at ka = 1.
solve() {
    rcs ball.obj --freq 48MHz --theta 0:180:30 --phi 10,100 --incident 40,70 -o rcs.csv --report rcs.json "$@"
    is_sphere rcs.csv 40 70
    read_report rcs.json
}

for unit in cm=0.01 mm=0.001 in=0.0254 ft=0.3048; do
    ball "${unit#*=}" >other.obj
    rcs other.obj --unit "${unit%=*}" --check --report check.json
    read_report check.json
    between 12.6 12.8 area
    says solver STRING none
done

# Lengths in this file are half their metres, and --max-edge is one of them.
ball 2 >-halved.obj
rcs --unit=m --scale=2 --max-edge=0.15 --freq=48e6,50000000Hz,52000kHz,54MHz,0.056GHz,5.8e-5THz --check \
    --report=check.json -- -halved.obj
read_report check.json
between 12.6 12.8 area
between 0.15 0.3 longest_edge
between 181 2000 solved_triangles
equal 180 triangles

solve --formulation efie --solver lu --pol v --precision auto --preconditioner auto
equal 1 alpha
says solver STRING lu
solve --formulation mfie --solver auto --pol v
equal 0 alpha
solve --formulation cfie --alpha 0.25 --solver gmres --pol v --preconditioner none --restart 5
equal 0.25 alpha
says solves.0.preconditioner STRING none

# Only the EFIE takes an open surface.
awk '$1 == "v" || ++faces <= 10' ball.obj >open.obj
rcs open.obj --freq 48MHz --formulation efie -o open.csv
ends_with 2 open.obj --freq 48MHz --formulation cfie
ends_with 2 open.obj --freq 48MHz --formulation mfie

solve --formulation auto --solver gmres --pol both --tolerance 1e-4 --residual 1e-6 --max-iterations 300 \
    --threads 2 --preconditioner block --precision double -q
between 0.99e-4 1.01e-4 tolerance
between 0 1e-6 residual
equal 2 threads
says solves.0.preconditioner STRING block

# Open MPI takes the word after a bare --tune for a file of its own.
experts=(--solver gmres --precision single --order 7 --buffer-boxes 1 --oversampling 2 --box-size 0.25 --leaf-size 8
    --balance 1 --preconditioner sparse)
solve "${experts[@]}" --tune=0 --quiet
says solves.0.preconditioner STRING sparse inverse
quiet=$(grep -c '^acefmm-rcs:' log || true)
solve "${experts[@]}" --tune=1
((quiet < $(grep -c '^acefmm-rcs:' log)))
plan=$(grep -c '^acefmm:' log || true)
solve "${experts[@]}" --verbose
((plan < $(grep -c '^acefmm:' log)))

ACEFMM_ISA=plain ACEFMM_MESSAGE_LIMIT=1000 solve --solver gmres
says instructions STRING plain

# Compression saves most of a fine sweep's products.
sweep=(ball.obj --freq 48MHz --monostatic --theta 70 --phi 0:180:2 --solver gmres)
rcs "${sweep[@]}" --report rcs.json >rcs.csv
is_sphere rcs.csv monostatic
read_report rcs.json
compressed=$(awk '$1 == "products" { print $3 }' flat)
rcs "${sweep[@]}" --no-compression --report rcs.json >rcs.csv
is_sphere rcs.csv monostatic
read_report rcs.json
between $((2 * compressed)) 1e9 products

ends_with 2 ball.obj --freq 48MHz --no-such-flag
ends_with 2 absent.obj --freq 48MHz
ends_with 2 ball.obj --freq 48MHz -o absent/rcs.csv
ends_with 3 "${sweep[@]}" --residual 1e-9 --max-iterations 1 --preconditioner none -o late.csv --report late.json
[[ ! -e late.csv && -s late.csv.unconverged ]]
read_report late.json.unconverged
says converged BOOLEAN OFF
# Under mpirun the write that fails is not the command's.
((ranks > 1)) || ends_with 4 "${sweep[@]}" >/dev/full
