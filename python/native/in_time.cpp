// What a reduced model says about time.

#include "bindings.hpp"

namespace hypercircle::python {
namespace {

std::vector<interval> large_eigenvalues(const reduced_handle& r, std::size_t count) {
  return detail::enclose_large_eigenvalues(r->model.result, count);
}

edge_arrays couplings_of(const reduced& r) {
  detail::arc_list all;
  for (const auto& [a, b, capacity] : r.model.result.couplings)
    all.push_back({static_cast<index>(a), static_cast<index>(b), capacity});
  return as_arrays(all);
}

}  // namespace

void bind_time(py::module_& core, py::class_<reduced, reduced_handle>& type) {
  py::class_<time_report>(core, "TimeReport")
      .def_readonly("time_constant_upper", &time_report::time_constant_upper)
      .def_readonly("valid_frequency", &time_report::valid_frequency)
      .def("local", [](const time_report& r) { return as_values(r.local); });
  type.def("time", [](const reduced& r) { return r.model.result.time; })
      .def("inner_vertices", [](const reduced& r) { return r.model.result.inner_vertices; })
      .def("couplings", &couplings_of)
      .def("eigenvalues", background(&large_eigenvalues));
}

}  // namespace hypercircle::python
