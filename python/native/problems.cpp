// A source with its conditions, and its arrays for Python.

#include "bindings.hpp"

namespace hypercircle::python {
namespace {

void append(detail::vertex_values& all, const sparse_vector& more, std::size_t count) {
  check_vertices(more.first, count);
  for (std::size_t k = 0; k < more.first.size(); ++k)
    all.emplace_back(more.first[k], more.second.at(k));
}

edge_arrays entries_of(const stated_handle& problem) {
  return laplacian_entries(problem->net);
}

}  // namespace

stated_handle state(const source_handle& origin, const sparse_vector& fixed,
                    const sparse_vector& leaks, const std::vector<indices>& groups) {
  const graph_file& file = origin->file;
  detail::numbered_boundary conditions =
      conditions_of(detail::numbering(file.graph), file.weight());
  append(conditions.fixed, fixed, file.names.size());
  append(conditions.leaks, leaks, file.names.size());
  for (const indices& group : groups) {
    check_vertices(group, file.names.size());
    conditions.merge(group);
  }
  detail::network net(file.graph, conditions,
                      [shown = origin->shown](index i) { return shown[i]; });
  detail::notes notes;
  note_floating(net, notes);
  return std::make_shared<stated>(stated{origin, std::move(net), std::move(notes)});
}

void check_vertices(const indices& listed, std::size_t count) {
  index largest = 0;
  for (const index i : listed) largest = std::max(largest, i);
  if (listed.empty() || largest < count) return;
  throw input_error("an index is out of the range of " + std::to_string(count) + " vertices");
}

edge_arrays as_arrays(const detail::arc_list& edges) {
  edge_arrays found;
  auto& [from, to, weights] = found;
  for (const detail::arc& e : edges) {
    from.push_back(e.from);
    to.push_back(e.to);
    weights.push_back(e.weight);
  }
  return found;
}

edge_arrays laplacian_entries(const detail::network& net) {
  detail::arc_list entries;
  for (index i = 0; i < net.size(); ++i) {
    entries.push_back({i, i, net.diagonal(i)});
    net.rows().neighbours(i, [&](index j, double weight) { entries.push_back({i, j, -weight}); });
  }
  return as_arrays(entries);
}

detail::notes check_loads(const detail::network& net, const std::vector<values>& loads,
                          bool balance) {
  detail::notes notes;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const std::string which = detail::load_prefix(k, loads.size());
    if (values plain; net.translates_loads()) {
      check_given_load(net.translate(plain = loads[k]), plain, balance, which, notes);
    } else {
      check_given_load(net, loads[k], balance, which, notes);
    }
  }
  return notes;
}

void bind_problems(py::module_& core) {
  py::class_<stated, stated_handle>(core, "Problem")
      .def(py::init(background(&state)))
      .def("notes", [](const stated& p) { return p.notes; })
      .def("edge_count", [](const stated& p) { return p.net.rows().edge_count(); })
      .def("component_count", [](const stated& p) { return p.net.components().count; })
      .def("has_fixed", [](const stated& p) { return p.net.has_fixed(); })
      .def("has_shorts", [](const stated& p) { return p.net.has_shorts(); })
      .def("laplacian", background(&entries_of));
}

}  // namespace hypercircle::python
