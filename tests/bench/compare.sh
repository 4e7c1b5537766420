#!/usr/bin/env bash
# compare.sh COMMIT FOLDER [WORK...]: this tree beside a build of COMMIT, on one core, each work by one and then the
# other. The commit is built under TMPDIR, and kept there. FOLDER is that of rcs/references.sh. The works are R1
# to R5 below, RWG for a block of eight vectors on a sphere, and the point sums of bench_sum; all by default.
# Times and memory are the commit's over this tree's, so more is better. A block's figure is this tree's time for
# a vector in a block of eight, over that of one alone.
commit=${1:?the commit is missing}
data=$(cd "${2:?the folder of the bodies is missing}" && pwd) || exit 2
shift 2
# shellcheck source=tests/bench/rcs/common.sh
source "$(dirname "$0")/rcs/common.sh"

(($# > 0)) || set -- R1 R2 R3 R4 R5 RWG H1 H2 H4 H5 M1 L1 Y1 S1
export OMP_NUM_THREADS=1

old=${TMPDIR:-/tmp}/acefmm-$(git -C "$acefmm_root" rev-parse --verify --short "$commit^{commit}")
if [[ ! -d $old/build ]]; then
    mkdir -p "$old"
    git -C "$acefmm_root" archive "$commit" | tar -x -C "$old"
    cmake -S "$old" -B "$old/build" >"$old/build.log"
fi
build_targets "$old/build" acefmm-rcs bench_sum 2>>"$old/build.log"
build_targets "$build" bench_sum bench_sum_vectors bench_operator_speed 2>>"$build/bench.log"

# run NAME ARGUMENT...
run() {
    PATH=$old/build/bin:$PATH solve "$1-old" 1 1 "${@:2}" --solver gmres
    solve "$1" 1 1 "${@:2}" --solver gmres
    jq -s 'map(. + {kB: ((.per_rank[0] | .peak_bytes - .idle_bytes) / .unknowns / 1e3)})' "$1"{-old,}.json >both.json
    row '%-4s %8.1f %8.1f %6.2f %8.2f %6d %6d %6.1f %6.1f %6.2f\n' both "\"$1\", .[].total_seconds,
        .[0].total_seconds / .[1].total_seconds, .[0].matvec_seconds / .[1].matvec_seconds, .[].products,
        .[].kB, .[0].kB / .[1].kB"
}

# Prints the seconds of an apply and of the set-up, and the bytes of a point.
sum_figures() {
    "$1/bin/bench_sum" "$2" threads=1 |
        awk '{ for (i = 1; i < NF; i++) if ($i == "apply" || $i == "set-up" || $i == "point:") printf "%s ", $(i + 1) }'
}

sum() {
    local block
    block=$(bench_sum_vectors "$1" threads=1 | sed 's/.*: \([0-9.]*\) each.*/\1/')
    echo "$(sum_figures "$old/build" "$1") $(sum_figures "$build" "$1")" | awk -v name="$1" -v block="$block" \
        '{ printf "%-4s apply %.2f, memory %.2f; set-up %.1f applies; block %s\n", name, $1 / $4, $3 / $6, $5 / $4, block }'
}

product_time() {
    bench_operator_speed 8 "$1" 2>/dev/null | awk '$1 == "product" { print $2 }'
}

sweep=(--monostatic --theta 90 --phi 0:180:0.5)
echo "work   run/s: old, new  ratio  product  products: old, new   kB an unknown  ratio"
for work; do
    case $work in
    R1)
        make_mesh sphere 8 0.1 R1.msh
        run R1 R1.msh --freq "$one_metre" --phi 0,90 --pol v
        ;;
    R2) run R2 "$data/aircraft-fine.msh" --freq 10.25GHz --incident 90,30 --pol v ;;
    R3) run R3 "$data/aircraft-fine.msh" --freq 10.25GHz "${sweep[@]}" ;;
    R4) run R4 "$data/cobra.msh" --freq 2.56GHz "${sweep[@]}" ;;
    R5) run R5 "$data/aircraft.msh" --freq 4GHz:6GHz:50MHz --monostatic --theta 90 --phi 30 ;;
    RWG) printf 'RWG  block %.2f\n' "$(jq -n "$(product_time 8) / $(product_time 1)")" ;;
    *) sum "$work" ;;
    esac
done
