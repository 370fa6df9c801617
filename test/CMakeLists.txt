find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS iostreams unit_test_framework)
find_library(GMP_LIBRARY gmp REQUIRED)

# The list of tests, here and in the Jamfile, is the files named */*_test.cpp. Each holds one suite
# of the same name.
file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
add_executable(hypercircle_tests main.cpp ${test_sources})
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(hypercircle_tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
target_include_directories(hypercircle_tests SYSTEM PRIVATE ${eigen_include_dirs})
set(HYPERCIRCLE_TEST_OPTIMISATION -O1 CACHE STRING "For the tests' own code, in a release build")
target_compile_options(hypercircle_tests PRIVATE $<$<CONFIG:Release>:${HYPERCIRCLE_TEST_OPTIMISATION}>)
target_compile_definitions(hypercircle_tests PRIVATE BOOST_TEST_DYN_LINK
  HYPERCIRCLE_TEST_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(hypercircle_tests PRIVATE hypercircle Boost::unit_test_framework
  Boost::iostreams nlohmann_json::nlohmann_json Threads::Threads ${GMP_LIBRARY})
add_dependencies(hypercircle_tests hypercircle_program)

foreach(source IN LISTS test_sources)
  get_filename_component(suite ${source} NAME_WE)
  add_test(NAME ${suite}
    COMMAND hypercircle_tests --run_test=${suite} -- $<TARGET_FILE:hypercircle_program>)
  set_tests_properties(${suite} PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1 TIMEOUT 900)
  if(suite MATCHES ^public_)
    set_tests_properties(${suite} PROPERTIES SKIP_REGULAR_EXPRESSION "HYPERCIRCLE_DATA_DIR is not set")
  endif()
endforeach()

# Start the longest first.
set_tests_properties(solver_test rigour_test values_test public_sharpness_test
  PROPERTIES COST 100)

add_test(NAME tutorial COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/cli/tutorial.sh
  $<TARGET_FILE:hypercircle_program> ${PROJECT_SOURCE_DIR}/doc/tutorial.md)
add_test(NAME round_trips COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/python.sh
  ${CMAKE_CURRENT_SOURCE_DIR}/round_trips)
set_tests_properties(round_trips PROPERTIES SKIP_RETURN_CODE 77 COST 200 TIMEOUT 1200
  ENVIRONMENT HYPERCIRCLE_PROGRAM=$<TARGET_FILE:hypercircle_program>)
if(HYPERCIRCLE_BUILD_PYTHON)
  add_test(NAME python_package COMMAND ${HYPERCIRCLE_PYTHON} -B -m pytest -q -p no:cacheprovider
    ${PROJECT_SOURCE_DIR}/python/tests)
  set_tests_properties(python_package PROPERTIES COST 50 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;HYPERCIRCLE_PROGRAM=$<TARGET_FILE:hypercircle_program>")
endif()
add_test(NAME wrong_types COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/compile/wrong_types.sh
  ${CMAKE_CXX_COMPILER} -I${PROJECT_SOURCE_DIR}/include -idirafter ${Boost_INCLUDE_DIRS})

if(TARGET hypercircle::petsc)
  add_subdirectory(petsc)
endif()
