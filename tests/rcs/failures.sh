#!/usr/bin/env bash
# Bad input, hopeless sizes and failed writes get their exit status, and leave earlier results alone.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

make_mesh sphere 0.2 0.1 ball.msh
make_mesh plate 0.5 0.5 0.1 plate.msh
head -c 2000 ball.msh >cut.msh
echo precious >kept.csv
run=(--freq "$one_metre" -o kept.csv)

fails 2 'unknown option' ball.msh "${run[@]}" --fast
fails 2 'absent.msh' absent.msh "${run[@]}"
fails 2 'cut.msh:[0-9]' cut.msh "${run[@]}"
fails 2 'needs a closed surface' plate.msh "${run[@]}" --formulation cfie
fails 2 'wavelengths across' ball.msh "${run[@]}" --freq 1000THz
fails 2 'cannot write no/plot.svg' ball.msh "${run[@]}" --plot no/plot.svg
fails 4 'cannot write /dev/full' ball.msh "${run[@]}" --report /dev/full --currents currents.vtu
fails 3 'residual is .* Try' plate.msh "${run[@]}" --solver gmres --max-iterations 2 --preconditioner none --report report.json
[[ $(value report.json.unconverged converged) == OFF && -s kept.csv.unconverged ]]
[[ $(cat kept.csv) == precious && ! -e report.json && ! -e currents.vtu && -z $(find . -name '*.partial') ]]
((ranks == 1)) || exit 0

fails 2 'tightest attainable' ball.msh "${run[@]}" --tolerance 1e-12
fails 2 'is the mesh' ball.msh "${run[@]}" --report ./ball.msh
fails 2 'two outputs' ball.msh "${run[@]}" --report kept.csv
fails 2 'triangles, and the limit' ball.msh "${run[@]}" --max-edge 1e-7
fails 2 'that --freq has its unit' ball.msh "${run[@]}" --freq 3.5
fails 4 'dense LU .* needs about' plate.msh "${run[@]}" --solver lu --max-edge 0.001
fails 4 'standard output' ball.msh --freq "$one_metre" >/dev/full
fails 4 'Broken pipe' ball.msh --freq "$one_metre" --theta 0:180:0.01 > >(true)
fails 3 'not converged' plate.msh --freq "$one_metre" --solver gmres --max-iterations 2 --preconditioner none >rows.csv
[[ ! -s rows.csv ]]

# Absurd sizes are refused before they cost memory or time. A sanitizer needs more address space than this.
printf '%s\n' OFF '1000000000000 1 0' '0 0 0' >vast.off
grep -q libasan < <(ldd "$(command -v acefmm-rcs)") || ulimit -v 2000000
export OPENBLAS_NUM_THREADS=1
launcher=(timeout 60)
fails 2 'vast.off:2' vast.off "${run[@]}"
fails 2 'wavelengths across' ball.msh "${run[@]}" --freq 750THz
