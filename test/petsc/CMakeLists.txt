# The library's tests run on each of these numbers of ranks. The program's choose their own.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(hypercircle_petsc_tests ${sources})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(hypercircle_petsc_tests PRIVATE .. ${PROJECT_SOURCE_DIR}/src)
target_compile_options(hypercircle_petsc_tests PRIVATE
  $<$<CONFIG:Release>:${HYPERCIRCLE_TEST_OPTIMISATION}>)
target_compile_definitions(hypercircle_petsc_tests PRIVATE BOOST_TEST_DYN_LINK)
target_link_libraries(hypercircle_petsc_tests
  PRIVATE hypercircle::petsc Boost::unit_test_framework ${GMP_LIBRARY})

set(mpirun ${CMAKE_CURRENT_SOURCE_DIR}/mpirun.sh)
foreach(ranks 1 2 3 4 8)
  add_test(NAME petsc_on_${ranks}
    COMMAND ${mpirun} ${ranks} $<TARGET_FILE:hypercircle_petsc_tests> --run_test=!public_graphs)
  add_test(NAME public_petsc_on_${ranks}
    COMMAND ${mpirun} ${ranks} $<TARGET_FILE:hypercircle_petsc_tests> --run_test=public_graphs)
  # Ranks that share their cores with another test mostly wait for each other.
  set_tests_properties(petsc_on_${ranks} public_petsc_on_${ranks} PROPERTIES
    PROCESSORS ${ranks} TIMEOUT 900 SKIP_REGULAR_EXPRESSION "HYPERCIRCLE_DATA_DIR is not set")
endforeach()

add_test(NAME petsc_program COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/../python.sh
  ${CMAKE_CURRENT_SOURCE_DIR})
set(settings HYPERCIRCLE_PROGRAM=$<TARGET_FILE:hypercircle_program>
  HYPERCIRCLE_MPI=$<TARGET_FILE:hypercircle_mpi> PYTHONPATH=${PROJECT_SOURCE_DIR}/python/tests)
set_tests_properties(petsc_program PROPERTIES SKIP_RETURN_CODE 77 PROCESSORS 8
  ENVIRONMENT "${settings}")

# The files that earlier releases wrote must open.
add_test(NAME release_mpi_files
  COMMAND hypercircle_tests --run_test=release_test -- $<TARGET_FILE:hypercircle_mpi>)
set_tests_properties(release_mpi_files PROPERTIES PROCESSORS 2
  ENVIRONMENT "HYPERCIRCLE_MPIRUN='${mpirun}' 2")

add_test(NAME unusable_petsc
  COMMAND sh ${PROJECT_SOURCE_DIR}/test/compile/unusable_petsc.sh ${CMAKE_COMMAND} ${CMAKE_GENERATOR})
