// What the parts of the extension module share. Vertices go by their numbers from 0; labels, shapes
// and warnings are the Python code's job.

#ifndef HYPERCIRCLE_PYTHON_NATIVE_BINDINGS_HPP
#define HYPERCIRCLE_PYTHON_NATIVE_BINDINGS_HPP

#include <hypercircle/reduce/model.hpp>

#include "background.hpp"
#include "conversions.hpp"
#include "problem/problem_rules.hpp"

namespace hypercircle::python {

/// A graph as it was given. `shown` names its vertices as Python's users do.
struct source {
  graph_file file;
  vertex_names shown;
  std::optional<lattice_options> default_diagonals = {};  // of a map that has them unasked
};
using source_handle = std::shared_ptr<source>;

/// A source with all its conditions. Nothing changes either, once it is made.
struct stated {
  source_handle origin;
  detail::network net;
  detail::notes notes;
};
using stated_handle = std::shared_ptr<stated>;

struct prepared {
  source_handle origin;
  std::shared_ptr<const detail::engine> engine;
};
using prepared_handle = std::shared_ptr<prepared>;

struct reduced {
  stated_handle problem;
  detail::network net;  // with each terminal merged
  detail::reduced_network model;
  detail::notes notes = {};
  values indicators = {};  // if they were asked for
};
using reduced_handle = std::shared_ptr<reduced>;

vertex_names shown_names(const vertex_names& names);
source_handle source_of(graph_file file);

using sparse_vector = std::pair<indices, values>;

stated_handle state(const source_handle& origin, const sparse_vector& fixed,
                    const sparse_vector& leaks, const std::vector<indices>& groups);

template <class Pairs>
sparse_vector as_sparse(const Pairs& pairs) {
  sparse_vector found;
  for (const auto& [i, value] : pairs) {
    found.first.push_back(static_cast<index>(i));
    found.second.push_back(value);
  }
  return found;
}

/// The ends and the weights of some edges.
using edge_arrays = std::tuple<indices, indices, values>;
edge_arrays as_arrays(const detail::arc_list& edges);

/// Rows, columns and entries of the Laplacian, with the leaks on its diagonal.
edge_arrays laplacian_entries(const detail::network& net);

void check_vertices(const indices& listed, std::size_t count);

/// Checks right-hand sides as the program does, and returns its notes on them.
detail::notes check_loads(const detail::network& net, const std::vector<values>& loads,
                          bool balance);

void bind_sources(py::module_& core);
void bind_problems(py::module_& core);
void bind_solving(py::module_& core);
void bind_embedding(py::module_& core, py::class_<prepared, prepared_handle>& type);
void bind_spectral(py::module_& core);
void bind_aggregating(py::module_& core);
void bind_reducing(py::module_& core);
void bind_monitoring(py::module_& core, py::class_<reduced, reduced_handle>& type);
void bind_time(py::module_& core, py::class_<reduced, reduced_handle>& type);
void bind_models(py::module_& core, py::class_<reduced, reduced_handle>& type);

}  // namespace hypercircle::python

#endif
