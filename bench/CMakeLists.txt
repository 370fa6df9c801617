find_package(MPI REQUIRED COMPONENTS CXX)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

file(GLOB bench_sources CONFIGURE_DEPENDS *.cpp)
add_executable(hypercircle_bench ${bench_sources})
hypercircle_own_source(hypercircle_bench)
target_include_directories(hypercircle_bench SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR} ${eigen_include_dirs})
target_compile_definitions(hypercircle_bench PRIVATE OMPI_SKIP_MPICXX
  HYPERCIRCLE_BENCH_SOURCE="${CMAKE_CURRENT_SOURCE_DIR}"
  HYPERCIRCLE_PROGRAM="$<TARGET_FILE:hypercircle_program>")
target_link_libraries(hypercircle_bench
  PRIVATE hypercircle SuiteSparse::CHOLMOD MPI::MPI_CXX ${HYPRE_LIBRARY} ${METIS_LIBRARY})
add_dependencies(hypercircle_bench hypercircle_program)

if(TARGET hypercircle::petsc)
  file(GLOB sources CONFIGURE_DEPENDS petsc/*.cpp)
  add_executable(hypercircle_petsc_bench ${sources})
  hypercircle_own_source(hypercircle_petsc_bench)
  target_link_libraries(hypercircle_petsc_bench PRIVATE hypercircle::petsc)
  set_target_properties(hypercircle_petsc_bench PROPERTIES UNITY_BUILD OFF)
endif()
