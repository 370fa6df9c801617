#!/bin/sh
# Installs what is missing on Debian or Ubuntu, builds in ./build, and runs the demo or the tests.
set -eu
[ -z "${HYPERCIRCLE_DATA_DIR:-}" ] || HYPERCIRCLE_DATA_DIR=$(cd "$HYPERCIRCLE_DATA_DIR" && pwd)
cd "$(dirname "$0")"

for_core="g++ cmake make ninja-build libboost-dev libsuitesparse-dev libopenblas-dev libeigen3-dev"
needed="$for_core libboost-program-options-dev libexpat1-dev libfast-float-dev
  nlohmann-json3-dev libbz2-dev liblzma-dev zlib1g-dev libzstd-dev libtiff-dev libmatio-dev"
for_pip="python3-dev python3-pip python3-pybind11 python3-scipy python3-setuptools python3-venv
  python3-wheel"
for_petsc="libpetsc-real-dev openmpi-bin pkg-config"
for_tests="libboost-iostreams-dev libboost-test-dev libgmp-dev python3-igraph python3-networkx
  python3-pandas python3-pytest python3-rasterio python3-tifffile ngspice xz-utils zstd
  python3-petsc4py-real python3-petsc4py python3-skimage python3-sklearn $for_pip $for_petsc"

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This system has no dpkg. Make sure that it has the equivalents of:" $needed "$@"
    return
  fi
  missing=
  for package in $needed "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing="$missing $package"
  done
  [ -n "$missing" ] || return 0
  echo "Installing with apt-get:$missing"
  as_root=
  if [ "$(id -u)" -ne 0 ]; then
    command -v sudo >/dev/null || { echo "That needs root. Install them, then run this again." >&2; exit 1; }
    as_root=sudo
  fi
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

# A unity build takes less than half the time from scratch.
build() {
  if [ -f build/CMakeCache.txt ]; then
    cmake -S . -B build "$@"
  else
    cmake -S . -B build -G Ninja -DCMAKE_UNITY_BUILD=ON "$@"
  fi
  cmake --build build --parallel "$(nproc)"
}

case "${1:-}" in
  demo)
    install_packages
    build -DBUILD_TESTING=OFF -DHYPERCIRCLE_BUILD_PYTHON=OFF -DHYPERCIRCLE_PETSC=OFF
    set -x
    build/hypercircle reduce grid:160x120,decades=2 --rhs smooth --max-aggregates 200 \
      -o build/demo.mtx --zones build/demo.txt --save build/demo.model
    build/hypercircle apply build/demo.model --rhs dipole:4840,14520 --exact --svg build/demo.svg
    { set +x; } 2>/dev/null
    echo "The reduced graph is build/demo.mtx. Its answer to a new point load is drawn in build/demo.svg."
    ;;
  test)
    install_packages $for_tests
    # Debian's packages serve its own Python, which need not be the first on the path.
    build -DBUILD_TESTING=ON -DHYPERCIRCLE_PETSC=ON -DHYPERCIRCLE_BUILD_PYTHON=ON \
      -DPython_EXECUTABLE="${PYTHON:-/usr/bin/python3}"
    [ -f build/hypercircle-mpi ] || echo "No usable PETSc was found, so its tests are skipped."
    ctest --test-dir build --parallel "$(nproc)" --output-on-failure
    ;;
  core)
    needed=$for_core
    install_packages
    cmake -S . -B build/core -G Ninja -DCMAKE_UNITY_BUILD=ON -DHYPERCIRCLE_IO=OFF -DHYPERCIRCLE_PETSC=OFF
    cmake --build build/core --parallel "$(nproc)"
    build/core/example/quick_start
    ;;
  python)
    install_packages $for_pip
    ;;
  packages)
    shift
    install_packages $for_tests "$@"
    ;;
  *)
    echo "Usage: ./bootstrap.sh demo | test | core | python | packages [PACKAGE...]" >&2
    exit 2
    ;;
esac
