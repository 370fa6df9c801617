#!/bin/sh
# Each public header compiles alone, as C++17 and C++20, with each named compiler; and no file
# includes a layer below its own.
# Usage: test/compile/headers.sh COMPILER...
set -eu
cd "$(dirname "$0")/../.."

# Takes a layer's folders, and the pattern of those that it may include.
check_layer() {
  folders=
  for folder in $1; do
    folders="$folders $(ls -d src/$folder include/hypercircle/$folder include/hypercircle/detail/$folder 2>/dev/null || true)"
  done
  if grep -rE '#include (<hypercircle/|")[a-z]+/' $folders |
    grep -vE "#include (<hypercircle/(detail/)?|\")($2)"; then
    echo "these includes break the order of the layers" >&2
    exit 1
  fi
}

core=
for layer in arithmetic runtime graph linear aggregation flux multilevel bounds solve adapt spectral reduce; do
  core="${core:+$core|}$layer/"
  check_layer $layer "$core"
done
stages="${core%|reduce/*}|reduce/(load_map|large_solver|model\\.hpp|options|record\\.hpp)"
for stage in aggregates response weights flows kron time basis model; do
  stages="$stages|reduce/$stage/"
  check_layer reduce/$stage "$stages"
done
check_layer petsc "$core|petsc/"
files='arithmetic/|runtime/|graph/|io/[a-z_]+\.hpp|io/text/'
check_layer io/text "$files"
check_layer io/pictures "$files|io/pictures/"
formats="$files|io/(graphs|tables|rasters|circuits)/"
check_layer "io/graphs io/rasters" "$formats"
check_layer io/tables "$formats|reduce/results"
results='aggregation/galerkin|solve/engine|flux/spanning_forest|reduce/record'
check_layer io/circuits "$formats|$results"
check_layer io/models "$formats|$results|io/models/"
check_layer problem "$core|io/|problem/"
if grep -rnE '^([^"]*"[^"]*")*[^"]*"[^"]*--[a-z]' include $(ls -d src/* | grep -v cli); then
  echo "a message of the library names a flag; give it a code, and the programs a hint" >&2
  exit 1
fi

other_flags=$(pkg-config --cflags-only-I PETSc mpi-cxx eigen3 | sed 's/-I/-isystem /g')
export other_flags
for compiler; do
  for header in $(find include -name '*.hpp'); do
    echo "$compiler -std=c++17 $header"
    [ "$header" = include/hypercircle/ublas.hpp ] || echo "$compiler -std=c++20 $header"
  done
done | xargs -P "$(nproc)" -L 1 sh -c \
  'echo "#include <${2#include/}>" | $0 $1 -Iinclude $other_flags -Wall -Wextra -Wconversion -Werror -fsyntax-only -x c++ -'
echo "headers and layers are in order"
