# shellcheck shell=bash
# Takes a fresh Debian or Ubuntu machine to a built acefmm. Source this file; its functions report on standard
# error and return nonzero on failure.

acefmm_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# What building and running the library needs.
acefmm_packages=(gcc gfortran libc6-dev cmake make pkg-config openmpi-bin libopenmpi-dev libfftw3-dev
    libopenblas-dev libscalapack-openmpi-dev)

# What the library builds and passes its tests without: Gmsh meshes CAD files, and zlib unpacks compressed ones.
acefmm_optional_packages=(gmsh zlib1g-dev)

# install_packages [PACKAGE...]: installs those of acefmm_packages and of the arguments that are missing.
install_packages() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        echo "acefmm: no apt-get here, so the packages of docs/install.md are taken to be installed" >&2
        return
    fi
    for package in "${acefmm_packages[@]}" "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "acefmm: installing ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "acefmm: that needs root or sudo; docs/install.md shows how to build without them" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    # One unreachable source makes the update fail, but need not stop the install.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        "${missing[@]}" >&2
}

# The same for acefmm_optional_packages, but a failure is only reported.
install_optional_packages() {
    install_packages "${acefmm_optional_packages[@]}" ||
        echo "acefmm: going on without all of ${acefmm_optional_packages[*]}; tests that need them are skipped" >&2
}

# configure_build FOLDER [CMAKE OPTION...]
configure_build() {
    cmake -S "$acefmm_root" -B "$1" --log-level=WARNING "${@:2}" >&2
}

# build_targets FOLDER [TARGET...]: everything if no target is named.
build_targets() {
    local targets=("${@:2}")
    cmake --build "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${targets[@]:-all}" >&2
}

# Lets mpirun start as root, with more ranks than cores, and in a container. Settings already made are kept.
allow_mpirun() {
    local name value
    while IFS='=' read -r name value; do
        [[ $name == \#* ]] || export "$name=${!name:-$value}"
    done <"$acefmm_root/cmake/mpirun.env"
}
