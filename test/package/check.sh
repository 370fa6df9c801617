#!/bin/sh
# Runs the main job from an empty folder, through each named way of getting the library.
# Usage: test/package/check.sh BUILD_DIR cmake|pkg-config|core|petsc|fetch|b2|deb...
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The install is moved, to show that nothing in it knows its first place.
cmake --install "$build" --prefix "$scratch/first" > /dev/null
mv "$scratch/first" "$scratch/prefix"
pc_dir=$(dirname "$(find "$scratch/prefix" -name hypercircle.pc)")
libraries=$pc_dir/..${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
mpirun=$root/test/petsc/mpirun.sh

# Takes the lines that find the library, its prefix, and its target.
through_cmake() {
  cat > CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(user CXX)
$1
add_executable(user main.cpp)
target_link_libraries(user hypercircle::${3:-hypercircle})
END
  cmake -S . -B build -G Ninja -DCMAKE_PREFIX_PATH="$2" -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_EXPORT_COMPILE_COMMANDS=ON > log
  if [ -z "${3:-}" ] && grep '"command".*user\.dir' build/compile_commands.json | grep -e ' -W' -e ' -f'; then
    echo "the library's flags reached the user's build" >&2
    exit 1
  fi
  cmake --build build > log || { cat log; exit 1; }
  if [ "${3:-}" = petsc ]; then "$mpirun" 2 build/user; else build/user; fi
}

for way; do
  echo "through $way:"
  mkdir "$scratch/$way"
  cd "$scratch/$way"
  cp "$root/test/package/main.cpp" .
  case $way in
    cmake)
      through_cmake "find_package(hypercircle 1.0 REQUIRED)" "$scratch/prefix"
      "$scratch/prefix/bin/hypercircle" reduce grid.mtx --rhs smooth --max-aggregates 50 | sed -n 1p
      ;;
    pkg-config)
      c++ -std=c++17 main.cpp $(PKG_CONFIG_PATH=$pc_dir pkg-config --cflags --libs hypercircle) -o user
      LD_LIBRARY_PATH=$libraries ./user
      ;;
    core)
      cp "$root/example/quick_start.cpp" main.cpp
      through_cmake "set(CMAKE_DISABLE_FIND_PACKAGE_TIFF ON)
find_package(hypercircle 1.1 REQUIRED COMPONENTS core)" "$scratch/prefix" core
      c++ -std=c++17 main.cpp $(PKG_CONFIG_PATH=$pc_dir pkg-config --cflags --libs hypercircle-core) -o user
      LD_LIBRARY_PATH=$libraries ./user
      ;;
    petsc)
      cp "$root/example/petsc/weak_link.cpp" main.cpp
      through_cmake "find_package(hypercircle 1.1 REQUIRED COMPONENTS petsc)" "$scratch/prefix" petsc
      mpicxx -std=c++17 main.cpp $(PKG_CONFIG_PATH=$pc_dir pkg-config --cflags --libs hypercircle-petsc) -o user
      LD_LIBRARY_PATH=$libraries "$mpirun" 2 ./user
      "$mpirun" 2 "$scratch/prefix/bin/hypercircle-mpi" solve grid:9x9x9 --across 0 | sed -n 1p
      ;;
    fetch)
      through_cmake "include(FetchContent)
FetchContent_Declare(hypercircle GIT_REPOSITORY file://$root GIT_TAG $(git -C "$root" rev-parse HEAD))
FetchContent_MakeAvailable(hypercircle)" ""
      ;;
    b2)
      printf '%s\n' "use-project /hypercircle : $root ;" "exe user : main.cpp /hypercircle//hypercircle ;" \
        "install . : user ;" > Jamroot
      b2 -j"$(nproc)" toolset=gcc cxxstd=17 release link=static > log || { cat log; exit 1; }
      ./user
      ;;
    deb)
      cpack --config "$build/CPackConfig.cmake" -B . > log
      dpkg-deb --extract hypercircle_*.deb unpacked
      through_cmake "find_package(hypercircle 1.0 REQUIRED)" "$PWD/unpacked/usr"
      unpacked/usr/bin/hypercircle reduce grid.mtx --rhs smooth --max-aggregates 50 | sed -n 1p
      ;;
    *)
      echo "unknown way: $way" >&2
      exit 2
      ;;
  esac
done
