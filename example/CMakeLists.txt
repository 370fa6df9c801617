# Each example checks its own result, and is run as a test.
file(GLOB example_sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS example_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE hypercircle::hypercircle)
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  add_test(NAME example_${name} COMMAND ${name})
endforeach()

if(TARGET hypercircle::petsc)
  add_executable(weak_link petsc/weak_link.cpp)
  target_link_libraries(weak_link PRIVATE hypercircle::petsc)
  add_test(NAME example_weak_link
    COMMAND ${PROJECT_SOURCE_DIR}/test/petsc/mpirun.sh 2 $<TARGET_FILE:weak_link>)
endif()
