#!/bin/sh
# Each public header compiles alone, as C++17 and C++20, with each named compiler; and no file
# includes a layer below its own.
# Usage: test/compile/headers.sh COMPILER...
set -eu
cd "$(dirname "$0")/../.."

above=
for layer in graph linear aggregation flux multilevel bounds solve adapt reduce petsc io; do
  above="$above|$layer"
  [ $layer = io ] && above="|graph|io"
  if grep -rE '#include (<hypercircle/|")[a-z]+/' src/$layer $(ls -d include/hypercircle/$layer 2>/dev/null) |
    grep -vE "#include (<hypercircle/|\")(${above#|})/"; then
    echo "these includes break the order of the layers" >&2
    exit 1
  fi
done

petsc_flags=$(pkg-config --cflags-only-I PETSc mpi-cxx | sed 's/-I/-isystem /g')
export petsc_flags
for compiler; do
  for header in $(find include -name '*.hpp'); do
    echo "$compiler -std=c++17 $header"
    [ "$header" = include/hypercircle/ublas.hpp ] || echo "$compiler -std=c++20 $header"
  done
done | xargs -P "$(nproc)" -L 1 sh -c \
  'echo "#include <${2#include/}>" | $0 $1 -Iinclude $petsc_flags -Wall -Wextra -Wconversion -Werror -fsyntax-only -x c++ -'
echo "headers and layers are in order"
