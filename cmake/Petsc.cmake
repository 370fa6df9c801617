# The optional part for PETSc: the target hypercircle::petsc, and the program hypercircle-mpi.

set(petsc_kind "")
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(hypercircle_PETSc QUIET IMPORTED_TARGET PETSc>=3.18)
endif()
if(hypercircle_PETSc_FOUND)
  find_package(MPI QUIET COMPONENTS CXX)
  find_file(petsc_settings petscconf.h HINTS ${hypercircle_PETSc_INCLUDE_DIRS} NO_CACHE)
endif()
if(petsc_settings)
  file(STRINGS ${petsc_settings} petsc_kind
    REGEX "^#define PETSC_(USE_REAL_DOUBLE|USE_COMPLEX|HAVE_MPIUNI) ")
endif()
if(NOT MPI_CXX_FOUND OR NOT petsc_kind STREQUAL "#define PETSC_USE_REAL_DOUBLE 1")
  message(STATUS "hypercircle: found no PETSc with MPI and real doubles, so that part is left out")
  return()
endif()

# The calls that have changed between versions, and the MPI that this PETSc was built with.
try_compile(hypercircle_petsc_is_usable ${PROJECT_BINARY_DIR}/petsc_probe
  ${PROJECT_SOURCE_DIR}/cmake/petsc_probe.cpp CXX_STANDARD 17
  CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/src
  LINK_LIBRARIES PkgConfig::hypercircle_PETSc MPI::MPI_CXX OUTPUT_VARIABLE probe_output)
if(NOT hypercircle_petsc_is_usable)
  file(WRITE ${PROJECT_BINARY_DIR}/petsc_probe.log "${probe_output}")
  message(STATUS "hypercircle: cannot build against PETSc ${hypercircle_PETSc_VERSION} with this MPI, "
    "so that part is left out; see petsc_probe.log")
  return()
endif()

if(HYPERCIRCLE_IO)
  set(petsc_base hypercircle)
else()
  set(petsc_base hypercircle_core)
endif()
file(GLOB petsc_sources CONFIGURE_DEPENDS src/petsc/*.cpp)
add_library(hypercircle_petsc ${petsc_sources})
add_library(hypercircle::petsc ALIAS hypercircle_petsc)
hypercircle_own_source(hypercircle_petsc)
target_link_libraries(hypercircle_petsc PUBLIC ${petsc_base} PkgConfig::hypercircle_PETSc MPI::MPI_CXX)
set_target_properties(hypercircle_petsc PROPERTIES EXPORT_NAME petsc POSITION_INDEPENDENT_CODE ON
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(HYPERCIRCLE_BUILD_PROGRAM)
  file(GLOB mpi_sources CONFIGURE_DEPENDS src/cli/mpi/*.cpp)
  add_executable(hypercircle_mpi ${mpi_sources})
  hypercircle_own_source(hypercircle_mpi)
  target_link_libraries(hypercircle_mpi PRIVATE hypercircle_commands hypercircle_petsc)
  set_target_properties(hypercircle_mpi PROPERTIES OUTPUT_NAME hypercircle-mpi)
endif()
