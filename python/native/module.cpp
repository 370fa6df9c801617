// The extension module hypercircle._core, and the exceptions that leave it.

#include <hypercircle/bounds/error_bounds.hpp>
#include <hypercircle/version.hpp>

#include "bindings.hpp"

namespace hypercircle::python {
namespace {

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
void raise_own_error(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const input_error& e) {
    const py::object make = py::module_::import("hypercircle._messages").attr("input_error");
    const py::object raised = make(name_of(e.code()), as_text(e.what()));
    PyErr_SetObject(py::type::of(raised).ptr(), raised.ptr());
  } catch (const error& e) {
    const py::object hinted = py::module_::import("hypercircle._messages").attr("with_hint");
    PyErr_SetObject(PyExc_RuntimeError, hinted(name_of(e.code()), as_text(e.what())).ptr());
  }
}

}  // namespace

PYBIND11_MODULE(_core, core) {
  core.attr("version") = std::to_string(HYPERCIRCLE_VERSION_MAJOR) + "." +
                         std::to_string(HYPERCIRCLE_VERSION_MINOR) + "." +
                         std::to_string(HYPERCIRCLE_VERSION_PATCH);
  py::register_local_exception_translator(raise_own_error);

  array_owner<double>::bind(core, "_Doubles");
  array_owner<index>::bind(core, "_Indices");
  core.def("mirrored", [](values numbers, indices places) {
    std::reverse(numbers.begin(), numbers.end());
    std::reverse(places.begin(), places.end());
    return std::pair(std::move(numbers), std::move(places));
  });

  py::class_<interval>(core, "Interval")
      .def_readonly("lower", &interval::lower)
      .def_readonly("upper", &interval::upper);
  py::class_<error_bounds>(core, "Bounds")
      .def_readonly("lower", &error_bounds::lower)
      .def_readonly("upper", &error_bounds::upper)
      .def_readonly("relative_upper", &error_bounds::relative_upper);

  bind_sources(core);
  bind_problems(core);
  bind_solving(core);
  bind_spectral(core);
  bind_aggregating(core);
  bind_reducing(core);
}

}  // namespace hypercircle::python
