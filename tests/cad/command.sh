#!/usr/bin/env bash
# From a STEP file to the Mie series, and the refusal of a model that cannot be meshed.
# shellcheck source=tests/cad/common.sh
source "$(dirname "$0")/common.sh"

export_models 'Sphere(1) = {0, 0, 0, 400}; Save "sphere.step";'
rcs sphere.step --freq "$one_metre" --formulation efie --theta 0:180:10 -o sphere.csv --report sphere.json
compare_mie sphere.csv 0.4 0.15
near "$(value sphere.json mean_edge)" 0.1 0.15
[[ $(value sphere.json format) == STEP ]]

fails 2 'sphere.step: edges of .* check the length --unit' sphere.step --unit ft --freq 300GHz
((ranks == 1)) || exit 0

model typo.geo 'Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {2, 0, 0, 1, 1, depth};'
fails 2 "typo.geo: Gmsh says: .*line 2.*depth" typo.geo --check
model exit.geo 'Box(1) = {0, 0, 0, 1, 1, 1}; Exit;'
fails 2 'remove any Exit' exit.geo --check
head -n 40 sphere.step >cut.step
fails 2 'cut short' cut.step --check
grep -v SPHERICAL_SURFACE sphere.step >damaged.step
fails 2 'damaged.step: Gmsh' damaged.step --check

# A run that fails to converge keeps its state, which fits the mesh that the next run makes.
solve=(sphere.step --freq 100MHz --solver gmres --theta 0 --pol v -o resumed.csv --resume)
fails 3 'not converged' "${solve[@]}" --max-iterations 1
[[ -s resumed.csv.state ]]
rcs "${solve[@]}"
