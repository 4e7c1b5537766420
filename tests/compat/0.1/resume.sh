#!/usr/bin/env bash
# The state files of this folder must resume. Release 0.1 wrote each with the arguments below, and it was then cut
# as a kill cuts it, within a record. A state holds digests of the options and of the repaired mesh, so this also
# guards how those are made, and the order in which reading, repair and subdivision leave nodes and triangles.
# shellcheck source=tests/compat/0.1/command.sh
source "$(dirname "$0")/command.sh"

awk 'BEGIN { print "solid ball" }
     $1 == "v" { node[++nodes] = "vertex " $2 " " $3 " " $4 }
     $1 == "f" { print "facet normal 0 0 0\nouter loop\n" node[$2] "\n" node[$3] "\n" node[$4] "\nendloop\nendfacet" }
     END { print "endsolid ball" }' ball.obj >ball.stl
ball 0.0508 | awk '$1 == "v" { nodes = nodes "\n" ++n " " $2 " " $3 " " $4 }
                   $1 == "f" { elements = elements "\n" ++e " 2 2 " 1 + e % 2 " 1 " $2 " " $3 " " $4 }
                   END { print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" n nodes "\n$EndNodes"
                         print "$Elements\n" e elements "\n$EndElements" }' >ball.msh

# resumes NAME ARGUMENT...: the state has all waves at 40 MHz, so only those at 48 MHz may be solved.
resumes() {
    cp "$here/$1.state" "$1.csv.state"
    chmod u+w "$1.csv.state"
    rcs "${@:2}" --freq 40MHz,48MHz -o "$1.csv" --report report.json --resume
    read_report report.json
    says solves ARRAY 1
    equal 48e6 solves.0.freq_hz
    [[ ! -e $1.csv.state && $(column "$1.csv" 1) == 40000000*48000000 ]]
}

resumes defaults ball.obj
is_sphere defaults.csv 0 0

# This one also has the first three of the ten waves at 48 MHz.
resumes monostatic ball.stl --monostatic --theta 60,90 --phi 0:180:45 --pol h --formulation efie --solver lu
is_sphere monostatic.csv monostatic

# Every option that goes into the digest is set. It was written on three ranks.
resumes options ball.msh --unit in --scale 2 --max-edge 8 --incident 40,70 --theta 0:180:60 --phi 10,100 --pol v \
    --formulation cfie --alpha 0.25 --solver gmres --residual 2e-4 --tolerance 5e-4 --precision double --order 7 \
    --buffer-boxes 2 --oversampling 1.5 --box-size 0.25 --leaf-size 20 --balance 1
is_sphere options.csv 40 70

# Its numbers must not pass for those of another problem.
cat "$here/defaults.state" >other.csv.state
ends_with 2 ball.obj --freq 40MHz,48MHz --incident 10,0 -o other.csv --resume
ball 0.99 >ball.obj
ends_with 2 ball.obj --freq 40MHz,48MHz -o other.csv --resume
cmp "$here/defaults.state" other.csv.state
