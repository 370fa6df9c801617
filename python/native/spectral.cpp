// All resistances, and eigenpairs.

#include <hypercircle/spectral/resistances.hpp>

#include "bindings.hpp"
#include "problem/rule_words.hpp"
#include "problem/spectral_rules.hpp"

namespace hypercircle::python {
namespace {

auto across_edges(const stated_handle& problem, double tolerance, unsigned threads,
                  const std::string& method) {
  const detail::arc_list lines = lines_of(problem->origin->file, problem->net);
  detail::interval_list found;
  const all_resistances_result result = resistances_across(
      problem->net, lines, {tolerance, threads, chosen("method", method, detail::method_words())},
      {}, found);
  return std::tuple(result.converged, as_arrays(lines), std::move(found.lower),
                    std::move(found.upper));
}

auto at_vertices(const stated_handle& problem, bool is_closeness, double tolerance,
                 unsigned threads, const std::string& method) {
  detail::interval_list found;
  const vertex_resistances_result result = resistances_at_vertices(
      problem->net, {tolerance, threads, chosen("method", method, detail::method_words())}, {},
      is_closeness ? nullptr : &found, is_closeness ? &found : nullptr);
  detail::notes notes;
  note_separate_circuits(problem->net, notes);
  values middle = midpoints(found);
  return std::tuple(result.converged, result.kirchhoff, std::move(middle), std::move(found.lower),
                    std::move(found.upper), std::move(notes));
}

auto find_eigenpairs(const stated_handle& problem, std::size_t count, bool normalized,
                     const values& capacities, double tolerance,
                     std::optional<std::size_t> max_solves, unsigned threads,
                     const std::string& method, bool with_zeros) {
  eigen_options options{{tolerance, normalized, max_solves, threads,
                         chosen("method", method, detail::method_words()), with_zeros},
                        {capacities.begin(), capacities.end()}};
  detail::notes notes;
  detail::take_own_capacities(problem->origin->file, problem->net, options, notes);
  std::vector<values> vectors;
  eigen_result found = lowest_eigenpairs(problem->net, count, options, {}, vectors);
  detail::note_zero_eigenvalues(found, options, notes);
  if (!found.complete)
    notes.push_back(
        {note_code::imprecise,
         "each interval holds an eigenvalue, but it is not proved that none is missing"});
  return std::tuple(std::move(found), std::move(vectors), std::move(notes));
}

}  // namespace

void bind_spectral(py::module_& core) {
  py::class_<eigen_result>(core, "Spectrum")
      .def_readonly("eigenvalues", &eigen_result::eigenvalues)
      .def_readonly("estimates", &eigen_result::estimates)
      .def_readonly("angles_upper", &eigen_result::angles_upper)
      .def_readonly("complete", &eigen_result::complete)
      .def_readonly("converged", &eigen_result::converged)
      .def_readonly("zero_eigenvalues", &eigen_result::zero_eigenvalues)
      .def_readonly("solves", &eigen_result::solves);
  core.def("across_edges", background(&across_edges));
  core.def("at_vertices", background(&at_vertices));
  core.def("eigenpairs", background(&find_eigenpairs));
}

}  // namespace hypercircle::python
