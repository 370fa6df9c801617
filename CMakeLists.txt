cmake_minimum_required(VERSION 3.21)

file(STRINGS include/hypercircle/version.hpp version_lines REGEX "VERSION_[A-Z]+ [0-9]+$")
string(REGEX MATCHALL "[0-9]+" version_numbers "${version_lines}")
list(JOIN version_numbers . version)
# There is no C source, but the CMake package of SuiteSparse 7 needs the language.
project(hypercircle VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Adaptive aggregation and certified Laplacian solves on graphs")

option(HYPERCIRCLE_BUILD_PROGRAM "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(HYPERCIRCLE_BUILD_PYTHON "Build the Python package, which needs pybind11" OFF)
option(HYPERCIRCLE_BUILD_BENCHMARKS "Build the benchmarks, which need hypre" OFF)
option(HYPERCIRCLE_BUILD_FUZZERS "Build the libFuzzer targets, which need clang" OFF)
option(HYPERCIRCLE_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(HYPERCIRCLE_OPENMP "Use OpenMP threads if the compiler has them" ON)
option(HYPERCIRCLE_WERROR "Make warnings in the library and the program errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  option(BUILD_TESTING "Build the tests and examples" ON)
  set(CMAKE_CXX_STANDARD 17 CACHE STRING "C++ standard")
  set(CMAKE_CXX_EXTENSIONS OFF)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)
find_package(Iconv REQUIRED)
find_package(CHOLMOD REQUIRED)
find_package(EXPAT REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)
if(HYPERCIRCLE_OPENMP)
  find_package(OpenMP)
endif()

# For targets that compile the project's own sources. The error bounds rest on IEEE arithmetic, so
# these flags come after any of the user's.
function(hypercircle_own_source target)
  target_include_directories(${target} PRIVATE ${hypercircle_SOURCE_DIR}/src)
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off $<$<CONFIG:>:-O3>
    -Wall -Wextra -Wconversion $<$<BOOL:${HYPERCIRCLE_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  if(HYPERCIRCLE_OPENMP AND OpenMP_CXX_FOUND)
    target_link_libraries(${target} PRIVATE OpenMP::OpenMP_CXX)
  endif()
endfunction()

file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.cpp src/io/*/*.cpp)
file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(REMOVE_ITEM library_sources ${program_sources})

add_library(hypercircle ${library_sources})
add_library(hypercircle::hypercircle ALIAS hypercircle)
hypercircle_own_source(hypercircle)
target_compile_features(hypercircle PUBLIC cxx_std_17)
target_include_directories(hypercircle PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_include_directories(hypercircle SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR} ${EIGEN3_INCLUDE_DIRS}
  ${ZSTD_INCLUDE_DIR})
target_link_libraries(hypercircle PUBLIC Boost::headers
  PRIVATE SuiteSparse::CHOLMOD EXPAT::EXPAT BZip2::BZip2 LibLZMA::LibLZMA ZLIB::ZLIB ${ZSTD_LIBRARY}
    TIFF::TIFF Iconv::Iconv Threads::Threads)
# Templates call into `detail`, so a minor release may change the binary interface.
set_target_properties(hypercircle PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_options(hypercircle PRIVATE -fno-semantic-interposition)

if(HYPERCIRCLE_BUILD_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  find_package(nlohmann_json 3.9 REQUIRED)
  add_executable(hypercircle_program ${program_sources})
  hypercircle_own_source(hypercircle_program)
  target_link_libraries(hypercircle_program
    PRIVATE hypercircle Boost::program_options nlohmann_json::nlohmann_json)
  set_target_properties(hypercircle_program PROPERTIES OUTPUT_NAME hypercircle)
endif()

if(HYPERCIRCLE_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(HYPERCIRCLE_INSTALL)
  include(cmake/Packaging.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING AND HYPERCIRCLE_BUILD_PROGRAM)
  enable_testing()
  add_subdirectory(test)
  add_subdirectory(example)
endif()
if(HYPERCIRCLE_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(HYPERCIRCLE_BUILD_FUZZERS)
  add_subdirectory(test/fuzz)
endif()
