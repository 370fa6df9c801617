# The whole library: the core, with the readers and writers of files. It holds its own copy of the
# core, so that -lhypercircle is all that a program needs to name.

find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

file(GLOB file_sources CONFIGURE_DEPENDS src/io/*/*.cpp src/problem/*.cpp)
add_library(hypercircle ${file_sources} $<TARGET_OBJECTS:hypercircle_core_objects>)
add_library(hypercircle::hypercircle ALIAS hypercircle)
hypercircle_with_core(hypercircle)
target_include_directories(hypercircle SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR} ${MATIO_INCLUDE_DIR}
  ${ZSTD_INCLUDE_DIR} $<TARGET_PROPERTY:nlohmann_json::nlohmann_json,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(hypercircle PRIVATE
  BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv LibLZMA::LibLZMA TIFF::TIFF ZLIB::ZLIB
  ${CMAKE_DL_LIBS} ${ZSTD_LIBRARY})

# matio is loaded when a .mat file is read. Its soname is there wherever its library is installed;
# the link that find_library gives belongs to the development package.
file(REAL_PATH ${MATIO_LIBRARY} matio_file)
get_filename_component(matio_file ${matio_file} NAME)
string(REGEX REPLACE "(\\.so\\.[0-9]+).*" "\\1" matio_soname ${matio_file})
target_compile_definitions(hypercircle PRIVATE HYPERCIRCLE_MATIO_SONAME="${matio_soname}")
