#include "cli/mpi/graph_input.hpp"

#include <filesystem>
#include <hypercircle/graph/generators.hpp>

#include "io/graphs/graph_builder.hpp"

namespace hypercircle::cli {
namespace {

distributed_input generate_distributed(const communicator& ranks, const std::string& source,
                                       const read_options& options) {
  detail::refuse_raster_options(options, source);
  const index size = detail::grid_size(source);
  if (size == 0) throw input_error(source + ": hypercircle-mpi generates grids, paths and cycles");
  const ownership owners = ownership::even(ranks, size);
  auto edges = detail::grid_arcs(source, owners.first(), owners.first() + owners.count());
  for (detail::arc& e : edges) {
    if (!owners.owns(e.from)) std::swap(e.from, e.to);
    e.from -= owners.first();
  }
  distributed_input found{subdomain_of_edges(ranks, owners, std::move(edges), options), {}, {}, {}};
  found.layout.places = owners;
  if (const std::vector<index> sides = detail::grid_sides(source); sides.size() >= 2)
    found.layout.frame = raster_frame{{sides.rbegin(), sides.rend()}, {}, {}, {}, true};
  return found;
}

distributed_input read_distributed_file(const communicator& ranks, const std::string& path,
                                        const read_options& options) {
  scattered_file file(ranks, path, options.encoding);
  const graph_format named = options.format;
  if (named != graph_format::detect &&
      !(named == graph_format::npy && file.kind() == input_kind::npy) &&
      !(named == graph_format::matrix_market && file.kind() == input_kind::matrix_market))
    file.fail("it is not of the format that --format names, or hypercircle-mpi cannot read that");
  if (file.kind() == input_kind::npy) return read_distributed_scan(ranks, file, options);
  detail::refuse_raster_options(options, file.path);
  if (file.kind() == input_kind::matrix_market)
    return read_distributed_market(ranks, file, options);
  if (file.kind() == input_kind::petsc_matrix) return read_distributed_binary(ranks, file, options);
  file.fail(
      "hypercircle-mpi reads a graph from Matrix Market, a matrix of PETSc's or an .npy scan");
}

}  // namespace

detail::subdomain subdomain_of_edges(const communicator& ranks, const ownership& owners,
                                     detail::arc_list edges, const read_options& options,
                                     const detail::entry_precision& precision,
                                     bool is_whole_matrix) {
  detail::subdomain_rows rows{owners, {}, counted_names(owners, 1)};
  rows.matrix.rule = options.opposite_arcs;
  rows.matrix.precision = precision;
  if (options.weights == weight_meaning::unit) {
    const auto ends = [](const detail::arc& e) { return std::pair(e.from, e.to); };
    std::sort(edges.begin(), edges.end(), [&](auto& a, auto& b) { return ends(a) < ends(b); });
    edges.erase(std::unique(edges.begin(), edges.end(),
                            [&](auto& a, auto& b) { return ends(a) == ends(b); }),
                edges.end());
    for (detail::arc& e : edges) e.weight = 1;
    rows.matrix.rule = symmetrize::max;
  } else if (options.weights == weight_meaning::resistance) {
    if (ranks.any(std::any_of(edges.begin(), edges.end(), [](auto& e) { return e.weight == 0; })))
      throw input_error("a resistance is 0, but hypercircle-mpi takes no shorts");
    for (detail::arc& e : edges) e.weight = 1 / e.weight;
  }
  ranks.together([&] { rows.matrix.rows = rows_of(owners.count(), std::move(edges)); });
  if (is_whole_matrix) rows.matrix.rule = rule_for_matrix(rows.matrix.rule, rows.matrix.rows);
  return subdomain_of_weights(ranks, std::move(rows));
}

distributed_input read_distributed_graph(const communicator& ranks, const std::string& source,
                                         const read_options& options) {
  const bool is_generated = on_first(ranks, [&] {
    std::error_code ignored;
    return detail::names_generator(source) && !std::filesystem::exists(source, ignored);
  });
  distributed_input found = is_generated ? generate_distributed(ranks, source, options)
                                         : read_distributed_file(ranks, source, options);
  found.layout.vertices = found.domain.owners;
  found.layout.names.assign(found.domain.names.begin(),
                            found.domain.names.begin() + found.domain.owned());
  for (note& one : found.notes) one.text.insert(0, source + ": ");
  return found;
}

}  // namespace hypercircle::cli
