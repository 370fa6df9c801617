# The extension module. With links to the package's sources beside it, this build folder can go on
# PYTHONPATH.

find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
set(HYPERCIRCLE_PYTHON ${Python_EXECUTABLE} PARENT_SCOPE)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(HYPERCIRCLE_PYTHON_MODULE_DIR ${CMAKE_CURRENT_BINARY_DIR}/hypercircle CACHE PATH
  "Where the extension module goes")
file(GLOB native_sources CONFIGURE_DEPENDS native/*.cpp)
pybind11_add_module(hypercircle_python NO_EXTRAS ${native_sources})
hypercircle_own_source(hypercircle_python)
target_link_libraries(hypercircle_python PRIVATE hypercircle Threads::Threads)
set_target_properties(hypercircle_python PROPERTIES OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${HYPERCIRCLE_PYTHON_MODULE_DIR})

file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/hypercircle)
file(GLOB package_files CONFIGURE_DEPENDS hypercircle/*.py hypercircle/*.pyi)
foreach(path IN LISTS package_files)
  get_filename_component(name ${path} NAME)
  file(CREATE_LINK ${path} ${CMAKE_CURRENT_BINARY_DIR}/hypercircle/${name} SYMBOLIC)
endforeach()
