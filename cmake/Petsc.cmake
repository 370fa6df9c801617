# The optional part for PETSc: the target hypercircle::petsc, and the program hypercircle-mpi.

find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc>=3.18)
endif()
if(PETSC_FOUND)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(NOT PETSC_FOUND OR NOT MPI_CXX_FOUND)
  message(STATUS "hypercircle: found no PETSc with MPI, so that part is left out")
  return()
endif()

add_library(hypercircle_petsc ${petsc_sources})
add_library(hypercircle::petsc ALIAS hypercircle_petsc)
hypercircle_own_source(hypercircle_petsc)
target_link_libraries(hypercircle_petsc PUBLIC hypercircle PkgConfig::PETSC MPI::MPI_CXX)
set_target_properties(hypercircle_petsc PROPERTIES EXPORT_NAME petsc POSITION_INDEPENDENT_CODE ON
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(HYPERCIRCLE_BUILD_PROGRAM)
  file(GLOB mpi_sources CONFIGURE_DEPENDS src/cli/mpi/*.cpp)
  add_executable(hypercircle_mpi ${mpi_sources})
  hypercircle_own_source(hypercircle_mpi)
  target_link_libraries(hypercircle_mpi PRIVATE hypercircle_commands hypercircle_petsc)
  set_target_properties(hypercircle_mpi PROPERTIES OUTPUT_NAME hypercircle-mpi)
endif()
