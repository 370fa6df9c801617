#!/bin/sh
# Checks on other systems than Debian's usual one. Each takes several minutes, and is run by hand.
#   eigen5  builds the core with conda-forge's Eigen 5, and runs its rigour tests
#   libcxx  the same with clang++ and libc++, and compiles the formats and the program too
#   arm64   the same for ARM64 under qemu. Its compiler fuses multiplications and additions unasked
# Usage: test/package/check_systems.sh eigen5|libcxx|arm64...
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$root/build/systems
mkdir -p "$work"
suites="bounds/rigour solve/direct solve/gradient solve/transfer_factors solve/values spectral/eigenpairs
  reduce/reduction_rigour reduce/basis_rigour reduce/flow_rigour reduce/time_rigour"

# Takes the build's name, and settings.
build() {
  folder=$work/$1
  shift
  cmake -S "$root" -B "$folder" -G Ninja -DCMAKE_UNITY_BUILD=ON -DBUILD_TESTING=OFF \
    -DHYPERCIRCLE_PETSC=OFF -DHYPERCIRCLE_WERROR=ON "$@"
}

# Takes the compiler with its flags. Debian's compiled Boost.Test suits only its usual system, so
# this takes the headers. It then runs the tests, through $emulator if that is set.
rigour_tests() {
  cmake --build "$folder" --target hypercircle_core
  {
    printf '#define BOOST_TEST_MODULE systems\n#include <boost/test/included/unit_test.hpp>\n'
    printf '#include "%s_test.cpp"\n' $suites
  } > "$folder/tests.cpp"
  "$@" -std=c++17 -O1 -DHYPERCIRCLE_TEST_WITHOUT_FILES \
    -I"$root/include" -I"$root/src" -I"$root/test" "$folder/tests.cpp" \
    "$folder/libhypercircle_core.a" -lcholmod -llapack -lblas -lgmp -pthread -ldl -o "$folder/tests"
  for suite in $suites; do echo "--run_test=${suite#*/}_test"; done |
    OPENBLAS_NUM_THREADS=1 xargs -t -P "$(nproc)" -n 1 ${emulator:-} "$folder/tests"
}

# Unpacks Debian's libraries for ARM64 into a folder, and installs none of them.
arm_libraries() {
  arm=$work/arm64-root
  [ ! -d "$arm/usr" ] || return 0
  mkdir -p "$arm/lists/partial" "$arm/archives/partial"
  : > "$arm/status"
  set -- -qq -y -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::Cache="$arm" \
    -o Dir::State::Lists="$arm/lists" -o Dir::State::Status="$arm/status"
  apt-get "$@" update
  apt-get "$@" install --download-only --no-install-recommends libsuitesparse-dev libblas-dev \
    liblapack-dev libgmp-dev
  for package in "$arm"/archives/*.deb; do dpkg -x "$package" "$arm"; done
}

for way; do
  case $way in
    eigen5)
      prefix=$work/eigen5-root
      [ -d "$prefix" ] || micromamba create -y -q -p "$prefix" --override-channels -c conda-forge 'eigen>=5'
      build eigen5 -DHYPERCIRCLE_IO=OFF -DEigen3_DIR="$prefix/share/eigen3/cmake"
      suites="$suites solve/preconditioner" rigour_tests c++ -isystem "$prefix/include/eigen3"
      ;;
    libcxx)
      "$root/bootstrap.sh" packages clang libc++-dev libc++abi-dev
      build libcxx -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS=-stdlib=libc++
      # Debian's Boost.Program_options needs libstdc++, so the program cannot be linked here.
      cmake --build "$folder" --target libhypercircle.a hypercircle_commands
      rigour_tests clang++ -stdlib=libc++
      ;;
    arm64)
      "$root/bootstrap.sh" packages g++-aarch64-linux-gnu qemu-user
      arm_libraries
      lib=$arm/usr/lib/aarch64-linux-gnu
      build arm64 -DHYPERCIRCLE_IO=OFF -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
        -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
        -DBoost_DIR="$(echo /usr/lib/*/cmake/Boost-*)" -DCMAKE_LIBRARY_PATH="$lib;$lib/blas;$lib/lapack" \
        -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$lib:$lib/blas"
      emulator="qemu-aarch64 -L $arm -E LD_LIBRARY_PATH=$lib/blas:$lib/lapack" rigour_tests \
        aarch64-linux-gnu-g++ -Wno-psabi -idirafter "$arm/usr/include/aarch64-linux-gnu" -L"$lib" \
        -L"$lib/blas" -L"$lib/lapack" -Wl,-rpath-link,"$lib:$lib/blas"
      ;;
    *)
      echo "unknown way: $way" >&2
      exit 2
      ;;
  esac
done
