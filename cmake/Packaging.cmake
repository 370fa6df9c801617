# A relocatable install, with a CMake package and a pkg-config file; and a Debian package.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/hypercircle)
get_target_property(library_type hypercircle TYPE)
set(uses_openmp FALSE)
set(pc_private_libs "-lcholmod -lexpat -ltiff -lbz2 -llzma -lz -lzstd -pthread")
if(HYPERCIRCLE_OPENMP AND OpenMP_CXX_FOUND)
  set(uses_openmp TRUE)
  list(JOIN OpenMP_CXX_LIBRARIES " " openmp_libraries)
  string(APPEND pc_private_libs " ${openmp_libraries}")
endif()
if(library_type STREQUAL STATIC_LIBRARY)
  set(pc_public_libs "${pc_private_libs}")
  set(pc_private_libs "")
endif()

install(TARGETS hypercircle EXPORT hypercircle-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY doc TYPE DOC)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(program hypercircle_program hypercircle_mpi)
  if(NOT TARGET ${program})
    continue()
  endif()
  if(library_type STREQUAL SHARED_LIBRARY)
    set_target_properties(${program} PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  endif()
  install(TARGETS ${program})
endforeach()

install(EXPORT hypercircle-targets NAMESPACE hypercircle:: DESTINATION ${package_dir})
configure_package_config_file(cmake/hypercircle-config.cmake.in hypercircle-config.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(hypercircle-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/FindCHOLMOD.cmake ${PROJECT_BINARY_DIR}/hypercircle-config.cmake
  ${PROJECT_BINARY_DIR}/hypercircle-config-version.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/hypercircle.pc.in hypercircle.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hypercircle.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# An export of its own, so that only those who ask for the component need PETSc.
if(TARGET hypercircle_petsc)
  set_target_properties(hypercircle_petsc PROPERTIES INSTALL_RPATH "$ORIGIN")
  install(TARGETS hypercircle_petsc EXPORT hypercircle-petsc-targets)
  install(EXPORT hypercircle-petsc-targets NAMESPACE hypercircle:: DESTINATION ${package_dir})
  configure_file(cmake/hypercircle-petsc.pc.in hypercircle-petsc.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/hypercircle-petsc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The hypercircle developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libboost-dev (>= 1.74), libsuitesparse-dev, libexpat1-dev, libtiff-dev, libbz2-dev, liblzma-dev, zlib1g-dev, libzstd-dev")
  include(CPack)
endif()
