#!/bin/sh
# Builds and runs the benchmarks: all, or those named. Tables go to standard output, and the plot to
# build/bench/speed.svg. Set HYPERCIRCLE_DATA_DIR to include the public graphs.
set -eu
cd "$(dirname "$0")/.."
[ -z "${HYPERCIRCLE_DATA_DIR:-}" ] || HYPERCIRCLE_DATA_DIR=$(cd "$HYPERCIRCLE_DATA_DIR" && pwd)
[ $# -gt 0 ] || set -- peers threads busy update many steps no-factor definite scaling certify bandwidth reading adapt paper matching sharpness \
  reduction reduction-cost wells coarsening-cost learning any-size rock eigenvalues ports basis basis-cost flows dispatch transients mesh \
  tracers floods rasters resistances eigenpairs scipy petsc-stopping petsc-memory petsc-messages

./bootstrap.sh packages libhypre-dev libmetis-dev python3-pandas python3-sklearn time \
  libopm-simulators-bin python3-opm-common >&2
cmake -S . -B build/bench -G Ninja -DBUILD_TESTING=OFF -DHYPERCIRCLE_BUILD_BENCHMARKS=ON \
  -DHYPERCIRCLE_BUILD_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3 >&2
cmake --build build/bench --parallel "$(nproc)" >&2

# The part `release` compares with the last release, which is built from the history.
case " $* " in *" release "*)
  if [ -z "${HYPERCIRCLE_RELEASE:-}" ]; then
    mkdir -p build/release
    git archive b06292b | tar -x -C build/release
    cmake -S build/release -B build/release/build -G Ninja -DBUILD_TESTING=OFF >&2
    cmake --build build/release/build --parallel "$(nproc)" >&2
    export HYPERCIRCLE_RELEASE="$PWD/build/release/build/hypercircle"
  fi
esac

# The peers get one thread, as we do. CHOLMOD asks OpenMP for four, and only a limit stops that.
export OPENBLAS_NUM_THREADS=1 OMP_THREAD_LIMIT=1
cd build/bench
for part; do
  case $part in
    scipy) PYTHONPATH=python /usr/bin/python3 -B ../../bench/from_scipy.py ./hypercircle ;;
    flows | dispatch) [ -z "${HYPERCIRCLE_DATA_DIR:-}" ] || PYTHONPATH=python:../../test/round_trips \
      /usr/bin/python3 -B "../../bench/$part.py" ./hypercircle "$HYPERCIRCLE_DATA_DIR" ;;
    rock | eigenvalues | learning | ports) [ -z "${HYPERCIRCLE_DATA_DIR:-}" ] && [ "$part" != ports ] ||
      PYTHONPATH=../../test/round_trips /usr/bin/python3 -B ../../bench/any_size.py ./hypercircle \
        "${HYPERCIRCLE_DATA_DIR:-.}" "$part" ;;
    tracers | floods) [ -z "${HYPERCIRCLE_DATA_DIR:-}" ] ||
      PYTHONPATH=$PWD/python:$PWD/../../test/round_trips:$PWD/../../example/opm /usr/bin/python3 -B \
        ../../bench/transport.py ./hypercircle "$HYPERCIRCLE_DATA_DIR" "$part" ;;
    transients | mesh) PYTHONPATH=$PWD/../../test/round_trips /usr/bin/python3 -B \
      ../../bench/transients.py ./hypercircle "$part" ;;
    petsc-*) ../../bench/petsc/run.sh "$part" ;;
    *) bench/hypercircle_bench "$part" ;;
  esac
done
