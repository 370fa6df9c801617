#!/bin/sh
# One of the benchmarks on PETSc, from the folder of the build. bench/run.sh calls this.
set -eu
mpirun=$(dirname "$0")/../../test/petsc/mpirun.sh

case $1 in
  petsc-stopping)
    "$mpirun" 2 bench/hypercircle_petsc_bench stopping
    ;;
  petsc-messages)
    for ranks in 2 4 8 16 27 32; do
      "$mpirun" $ranks bench/hypercircle_petsc_bench messages
    done
    ;;
  petsc-memory)
    printf '\n%s\n\n%s\n%s\n' "Peak memory of the largest rank" "| Ranks | MB | Share |" "| --- | --- | --- |"
    for ranks in 1 8; do
      rm -f peaks
      "$mpirun" $ranks /usr/bin/time -a -o peaks -f %M \
        ./hypercircle-mpi solve grid:200x200x200 --across 0 -o potential.npy >&2
      peak=$(sort -n peaks | tail -n 1)
      awk "BEGIN { printf \"| $ranks | %.0f | %.3f |\n\", $peak * 1024e-6, $peak / ${alone:=$peak} }"
    done
    rm peaks potential.npy
    ;;
  *)
    echo "there is no benchmark $1" >&2
    exit 1
    ;;
esac
