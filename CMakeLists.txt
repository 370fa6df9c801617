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
option(HYPERCIRCLE_IO "Build the readers and writers of files; without them, only the core" ON)
option(HYPERCIRCLE_PETSC "Build the part for PETSc if that is found" ON)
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
find_package(CHOLMOD REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # Asking for 3.4 would rule out 5.
get_target_property(eigen_include_dirs Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
find_package(Threads REQUIRED)
find_package(LAPACK REQUIRED)

if(NOT HYPERCIRCLE_IO)
  foreach(front PROGRAM PYTHON BENCHMARKS FUZZERS)
    set(HYPERCIRCLE_BUILD_${front} OFF)
  endforeach()
endif()

# For targets that compile the project's own sources. The error bounds rest on IEEE arithmetic, so
# these flags come after any of the user's. No vector type crosses the interface, so g++'s notes on
# their ABI are noise.
function(hypercircle_own_source target)
  target_include_directories(${target} PRIVATE ${hypercircle_SOURCE_DIR}/src)
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off $<$<CONFIG:>:-O3>
    -Wall -Wextra -Wconversion -Wno-psabi $<$<BOOL:${HYPERCIRCLE_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
endfunction()

# For the targets that hold the core. Templates call into `detail`, so a minor release may change the
# binary interface.
function(hypercircle_with_core target)
  hypercircle_own_source(${target})
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_include_directories(${target} SYSTEM PRIVATE ${eigen_include_dirs})
  target_link_libraries(${target} PUBLIC Boost::headers
    PRIVATE SuiteSparse::CHOLMOD LAPACK::LAPACK Threads::Threads ${CMAKE_DL_LIBS})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()

file(GLOB core_sources CONFIGURE_DEPENDS src/*/*.cpp src/reduce/*/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/src/(cli|petsc|problem)/[^/]*$")
add_library(hypercircle_core_objects OBJECT ${core_sources})
hypercircle_with_core(hypercircle_core_objects)

add_library(hypercircle_core $<TARGET_OBJECTS:hypercircle_core_objects>)
add_library(hypercircle::core ALIAS hypercircle_core)
hypercircle_with_core(hypercircle_core)
set_target_properties(hypercircle_core PROPERTIES EXPORT_NAME core)

if(HYPERCIRCLE_IO)
  include(cmake/Files.cmake)
endif()

if(HYPERCIRCLE_BUILD_PROGRAM)
  find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
  # The flags and the reports serve both programs.
  file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.cpp)
  list(FILTER program_sources EXCLUDE REGEX "/(main|thread_settings)\\.cpp$")
  add_library(hypercircle_commands OBJECT ${program_sources})
  hypercircle_own_source(hypercircle_commands)
  target_link_libraries(hypercircle_commands
    PUBLIC hypercircle Boost::program_options nlohmann_json::nlohmann_json)
  add_executable(hypercircle_program src/cli/main.cpp src/cli/thread_settings.cpp)
  hypercircle_own_source(hypercircle_program)
  target_link_libraries(hypercircle_program PRIVATE hypercircle_commands)
  set_target_properties(hypercircle_program PROPERTIES OUTPUT_NAME hypercircle)
endif()

if(HYPERCIRCLE_PETSC)
  include(cmake/Petsc.cmake)
endif()
if(HYPERCIRCLE_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(HYPERCIRCLE_INSTALL)
  include(cmake/Packaging.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING AND (HYPERCIRCLE_BUILD_PROGRAM OR NOT HYPERCIRCLE_IO))
  enable_testing()
  if(HYPERCIRCLE_IO)
    add_subdirectory(test)
  endif()
  add_subdirectory(example)
endif()
if(HYPERCIRCLE_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(HYPERCIRCLE_BUILD_FUZZERS)
  add_subdirectory(test/fuzz)
endif()
