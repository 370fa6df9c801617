#!/bin/sh
# Checks against libraries newer than Debian's, which micromamba takes from conda-forge.
#   numpy     the Python tests under NumPy 2 and with PyPSA, with the extension that is in BUILD_DIR
#   pybind11  the same with an extension built by the newest pybind11, and then under Debian's NumPy
#   petsc     builds the part for PETSc and its tests, and runs those on two ranks
# Usage: test/package/check_newer.sh BUILD_DIR numpy|pybind11|petsc...
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
shift
newer=$build/newer
python=${PYTHON:-/usr/bin/python3}

# Takes the environment's name and its packages.
environment() {
  prefix=$newer/$1
  shift
  [ -d "$prefix" ] || micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "$@"
}

numpy_2() {
  environment python "python=$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')" \
    'numpy>=2' scipy networkx pandas pybind11 pytest scikit-image scikit-learn pypsa highspy
}

# Takes the interpreter and the build folder.
python_tests() {
  "$1" -c 'import numpy; print("under NumPy", numpy.__version__)'
  PYTHONPATH=$2/python HYPERCIRCLE_PROGRAM=$build/hypercircle "$1" -B -m pytest -q \
    -p no:cacheprovider "$root/python/tests"
}

# Takes the build folder, and settings.
configure() {
  folder=$1
  shift
  cmake -S "$root" -B "$folder" -G Ninja -DCMAKE_UNITY_BUILD=ON -DHYPERCIRCLE_WERROR=ON \
    -DCMAKE_CXX_FLAGS_RELEASE=-O0 -DHYPERCIRCLE_TEST_OPTIMISATION=-O0 "$@" > "$folder.log" 2>&1 ||
    { cat "$folder.log"; exit 1; }
}

for way; do
  case $way in
    numpy)
      numpy_2
      python_tests "$prefix/bin/python" "$build"
      ;;
    pybind11)
      numpy_2
      configure "$newer/with_pybind11" -DBUILD_TESTING=OFF -DHYPERCIRCLE_PETSC=OFF \
        -DCMAKE_CXX_FLAGS_RELEASE=-O2 -DHYPERCIRCLE_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python" \
        -Dpybind11_DIR="$("$prefix/bin/python" -m pybind11 --cmakedir)"
      cmake --build "$folder" --target hypercircle_python
      python_tests "$prefix/bin/python" "$folder"
      python_tests "$python" "$folder"
      ;;
    petsc)
      environment petsc 'petsc>=3.23=real*' mpich
      # This PETSc's own libraries need the newer C++ runtime that lies beside them.
      PKG_CONFIG_PATH=$prefix/lib/pkgconfig MPICH_CXX=${CXX:-c++} configure "$newer/with_petsc" \
        -DMPI_CXX_COMPILER="$prefix/bin/mpicxx" \
        -DCMAKE_EXE_LINKER_FLAGS="-Wl,--allow-shlib-undefined -Wl,-rpath,$prefix/lib"
      cmake --build "$folder" --target hypercircle_mpi hypercircle_petsc_tests
      "$prefix/bin/mpiexec" -n 2 "$folder/hypercircle-mpi" solve grid:9x9x9 --across 0 | sed -n 1p
      "$prefix/bin/mpiexec" -n 2 "$folder/test/petsc/hypercircle_petsc_tests" \
        '--run_test=!public_graphs'
      ;;
    *)
      echo "unknown way: $way" >&2
      exit 2
      ;;
  esac
done
