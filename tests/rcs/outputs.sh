#!/usr/bin/env bash
# The description of a mesh, the warnings, the plot and the currents.
# shellcheck source=tests/rcs/common.sh
source "$(dirname "$0")/common.sh"

[[ $(rcs --version) == acefmm-rcs\ [0-9]*.[0-9]*.[0-9] && $(rcs --help) == Usage:*--monostatic*Examples:* ]]

name='<a&"b">.msh'
make_mesh plate 200 100 50 "$name"
rcs "$name" --check --unit cm --max-edge 20 --freq 1GHz --report check.json >rows.csv
[[ ! -s rows.csv && $(value check.json mesh) == "$name" && $(value check.json closed) == OFF ]]
[[ $(value check.json warnings.0) == *'edges are too long'* && $(value check.json solver) == none ]]
holds "($(value check.json area) - 2)^2 < 1e-18 && $(value check.json longest_edge) <= 0.2"
(($(value check.json solved_triangles) > $(value check.json triangles)))

ln -s target.svg plot.svg
touch target.svg
rcs "$name" --unit mm --freq 100MHz:300MHz:100MHz --theta 20 --plot plot.svg --quiet >rows.csv
[[ ! -s log && -L plot.svg && $(grep -c '<polyline' target.svg) -ge 2 ]]
grep -q '&#60;a&#38;&#34;b&#34;&#62;.msh' target.svg
grep -q 'Frequency (MHz)' target.svg

# On a body far smaller than a wavelength, a good residual does not vouch for GMRES or for the MFIE.
make_mesh sphere 1 0.2 ball.msh
rcs ball.msh --check --freq 1MHz,100MHz --formulation efie --solver gmres
grep -q 'warning: at 1 MHz .* GMRES can meet its residual' log
rcs ball.msh --check --freq 1MHz --formulation mfie
[[ $(grep warning log) == *'the MFIE alone is unreliable'* && $(grep -c warning log) == 1 ]]

# A small sphere has |J| = 1.5 |H| sin(angle from H), where H is along y for the wave v and along x for h. The
# error is the rms over triangles, relative to that peak.
for solver in gmres lu; do
    rcs ball.msh --freq 5MHz --solver $solver --currents currents.vtu >rows.csv
    awk -F '[ "]' '
        /^<DataArray/ { array = $6; row = 0; next }
        /^</ { next }
        /nan|inf/ { unreadable = 1 }
        array == "position" { for (a = 1; a <= 3; a++) node[row, a] = $a }
        array == "connectivity" { for (a = 1; a <= 3; a++) at[row, a] = (node[$1, a] + node[$2, a] + node[$3, a]) / 3 }
        array ~ /magnitude/ { sum += ($1 * 376.73 / 1.5 - sqrt(1 - at[row, array ~ /_v_/ ? 2 : 1]^2))^2; count++ }
        { row++ }
        END { print "error of the current:", sqrt(sum / count); exit unreadable || !(count == 2 * row && sqrt(sum / count) < 0.05) }
    ' currents.vtu
done
