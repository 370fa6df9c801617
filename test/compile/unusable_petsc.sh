#!/bin/sh
# A PETSc that is found but cannot be compiled against leaves that part out, and nothing else.
# Usage: unusable_petsc.sh CMAKE GENERATOR
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
echo '#define PETSC_USE_REAL_DOUBLE 1' > petscconf.h
echo '#error this PETSc is of no use' > petscksp.h
printf '%s\n' 'Name: PETSc' 'Description: a stand-in' 'Version: 3.99' "Cflags: -I$scratch" > PETSc.pc
PKG_CONFIG_PATH=$scratch "$1" -S "$root" -B build -G "$2" -DBUILD_TESTING=OFF > log
grep 'cannot build against PETSc 3.99' log
test -d build/CMakeFiles/hypercircle_program.dir
test ! -d build/CMakeFiles/hypercircle_petsc.dir
