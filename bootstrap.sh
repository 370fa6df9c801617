#!/bin/sh
# Installs what is missing on Debian or Ubuntu, builds in ./build, and runs the demo or the tests.
set -eu
[ -z "${HYPERCIRCLE_DATA_DIR:-}" ] || HYPERCIRCLE_DATA_DIR=$(cd "$HYPERCIRCLE_DATA_DIR" && pwd)
cd "$(dirname "$0")"

needed="g++ cmake ninja-build libboost-dev libboost-iostreams-dev libboost-program-options-dev
  libboost-test-dev libsuitesparse-dev libopenblas-dev libspectra-dev libeigen3-dev libexpat1-dev
  nlohmann-json3-dev libgmp-dev"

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
  install_packages
  [ -f build/cmake_install.cmake ] ||
    cmake -S . -B build -G Ninja -DCMAKE_UNITY_BUILD=ON
  cmake --build build --parallel "$(nproc)" --target "$1"
}

case "${1:-}" in
  demo)
    build hypercircle_program
    set -x
    build/hypercircle reduce grid:160x120,decades=2 --rhs smooth --max-aggregates 200 \
      -o build/demo.mtx --zones build/demo.txt --svg build/demo.svg
    { set +x; } 2>/dev/null
    echo "The reduced graph is build/demo.mtx, and its picture is build/demo.svg."
    ;;
  test)
    build all
    ctest --test-dir build --parallel "$(nproc)" --output-on-failure
    ;;
  packages)
    shift
    install_packages "$@"
    ;;
  *)
    echo "Usage: ./bootstrap.sh demo | test | packages [PACKAGE...]" >&2
    exit 2
    ;;
esac
