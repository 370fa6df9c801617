# The whole library: the core, with the readers and writers of files. It holds its own copy of the
# core, so that -lhypercircle is all that a program needs to name.

find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(ZSTD_LIBRARY zstd REQUIRED)

file(GLOB file_sources CONFIGURE_DEPENDS src/io/*/*.cpp src/problem/*.cpp)
add_library(hypercircle ${file_sources} $<TARGET_OBJECTS:hypercircle_core_objects>)
add_library(hypercircle::hypercircle ALIAS hypercircle)
hypercircle_with_core(hypercircle)
target_include_directories(hypercircle SYSTEM PRIVATE ${ZSTD_INCLUDE_DIR})
target_link_libraries(hypercircle PRIVATE
  BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv LibLZMA::LibLZMA TIFF::TIFF ZLIB::ZLIB ${ZSTD_LIBRARY})
