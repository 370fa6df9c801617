// What a reduced model does beyond its means: the basis, fields, new fixed values, and its file.

#include <sstream>

#include "bindings.hpp"
#include "io/models/model_file.hpp"

namespace hypercircle::python {
namespace {

auto basis_of(const reduced_handle& r) {
  const sparse_rows rows = basis_matrix(*r->model.answers);
  edge_arrays entries;
  auto& [from, to, numbers] = entries;
  for (std::size_t i = 0; i + 1 < rows.offsets.size(); ++i)
    from.resize(rows.offsets[i + 1], static_cast<index>(i));
  for (const std::size_t a : rows.columns) to.push_back(static_cast<index>(a));
  numbers = as_values(rows.entries);
  return entries;
}

auto field_for(const reduced_handle& r, const values& given, bool are_means, double tolerance,
               bool wants_flux, bool has_shifts) {
  detail::notes notes =
      are_means ? detail::notes{} : check_loads(r->net, {given}, r->model.balance);
  const graph_file& file = r->problem->origin->file;
  detail::arc_list lines;
  if (wants_flux) lines = lines_of(file, r->net);
  detail::large_field found =
      are_means ? field_of_means(*r->model.answers, given, tolerance, lines)
                : field_of_load(*r->model.answers, given, r->model.balance, tolerance, lines);
  if (wants_flux && has_shifts) add_flux_offsets(file, found.flux);
  edge_arrays flux = as_arrays(lines);
  std::get<2>(flux) = std::move(found.flux);
  return std::tuple(std::move(found.potential), found.bounds.error, std::move(flux),
                    found.bounds.flux_error, found.bounds.converged, std::move(notes));
}

// NaN keeps a vertex's value.
reduced_handle with_fixed(const reduced_handle& r, values given) {
  const detail::network& net = large_network(*r->model.answers);
  for (index i = 0; i < net.size(); ++i) {
    if (!std::isnan(given.at(i)) && !net.is_fixed(i))
      throw input_error("the model takes new values only where a vertex was fixed, and vertex " +
                        net.name(i) + " was not");
    if (std::isnan(given[i]) && net.is_fixed(i)) given[i] = net.fixed_value(i);
  }
  return std::make_shared<reduced>(reduced{r->problem, r->net, with_fixed_values(r->model, given)});
}

// A graph from memory has names only for messages. Its labels, if any, are Python's to give.
graph_file source_to_save(const reduced& r, const std::vector<std::string>& labels) {
  graph_file file = r.problem->origin->file;
  const std::size_t size = file.names.size();
  if (file.names.cells() != nullptr || (file.names.has_labels() && labels.empty())) return file;
  file.names = labels.empty()
                   ? vertex_names(size)
                   : vertex_names(size, [labels](std::size_t i) { return labels.at(i); });
  return file;
}

void save(const reduced_handle& r, const std::string& path,
          const std::vector<std::string>& labels) {
  detail::write_model(path, r->model, source_to_save(*r, labels));
}

std::string bytes_of(const reduced& r, const std::vector<std::string>& labels) {
  std::string all;
  detail::send_model([&](std::string_view bytes) { all += bytes; }, r.model,
                     source_to_save(r, labels));
  return all;
}

std::pair<source_handle, reduced_handle> opened(detail::model_contents saved) {
  const source_handle origin = source_of(std::move(saved.source));
  const stated_handle problem = state(origin, {}, {}, {});
  return {origin,
          std::make_shared<reduced>(reduced{problem, problem->net, std::move(saved.model)})};
}

auto load_file(const std::string& path, unsigned threads) {
  return opened(detail::read_model(path, {{threads}, false, shown_names}));
}

auto load_bytes(const std::string& bytes) {
  std::istringstream in(bytes);
  return opened(detail::read_model(in, "the pickle", {{}, false, shown_names}));
}

}  // namespace

void bind_models(py::module_& core, py::class_<reduced, reduced_handle>& type) {
  type.def("all_loads_error",
           [](const reduced& r) -> std::optional<double> {
             const auto& basis = r.model.result.basis;
             return basis ? std::optional(basis->all_loads_error_upper) : std::nullopt;
           })
      .def("basis", background(&basis_of))
      .def("field", background(&field_for))
      .def("with_fixed", background(&with_fixed))
      .def("save", background(&save))
      .def("terminal_count", [](const reduced& r) { return r.model.result.terminal_count; })
      .def("to_bytes", [](const reduced& r, const std::vector<std::string>& labels) {
        return py::bytes(bytes_of(r, labels));
      });
  core.def("load_file", background(&load_file));
  core.def("load_bytes", background(&load_bytes));
}

}  // namespace hypercircle::python
