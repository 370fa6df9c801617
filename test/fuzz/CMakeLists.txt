# Configure with clang, and CMAKE_CXX_FLAGS of -fsanitize=fuzzer-no-link,address,undefined.
foreach(format matrix_market metis dimacs edge_list dense adjacency_list gml graphml detect
    esri_ascii tiff npy matpower spice)
  add_executable(fuzz_${format} graph_fuzzer.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE FUZZED_FORMAT=${format})
  list(APPEND fuzzers fuzz_${format})
endforeach()
add_executable(fuzz_vectors vector_fuzzer.cpp)
add_executable(fuzz_raster_values raster_values_fuzzer.cpp)
add_executable(fuzz_model model_fuzzer.cpp)

foreach(fuzzer IN LISTS fuzzers ITEMS fuzz_vectors fuzz_raster_values fuzz_model)
  target_include_directories(${fuzzer} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${fuzzer} PRIVATE hypercircle)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
endforeach()
