#include "cli/mpi/spread_job.hpp"

#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>

#include "cli/mpi/repartition.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {

using detail::graph_share;
using detail::table_kind;

spread_job::spread_job(const team& all, const arguments& given) : ranks(all), args(given) {
  spread_input input = read_spread_graph(ranks, args.graph, args.reading);
  std::optional<repartition> moved = repartition_if_scattered(ranks, input);
  notes = std::move(input.notes);
  layout_ = std::move(input.layout);
  for (const std::string& path : args.outputs) files().check_output(path);
  if (moved) to_input_ = std::move(moved->to_input);
  graph_share& share = moved ? moved->share : input.share;
  add_conditions(share);
  whole_.emplace(ranks, std::move(share));

  const index size = whole().share.size();
  for (const std::string& source : args.loads)
    add_load(source, moved ? input.share : whole().share);
  if (!input.own_loads.empty())
    notes.push_back(args.graph + (loads.empty() ? ": took the vectors after the matrix as the loads"
                                                : ": --rhs takes the place of its own vectors"));
  for (std::size_t k = 0; args.loads.empty() && k < input.own_loads.size(); ++k)
    loads.push_back({from_input_order(std::move(input.own_loads[k]), size), true});
  if (!loads.empty()) return;
  if (!ranks.any(whole().net.has_fixed())) throw input_error("--rhs or --fixed is needed");
  loads.push_back({values(size, 0.0), false});
}

// The ghosts get zeros.
values spread_job::from_input_order(values x, std::size_t size) const {
  x.resize(layout_.names.size());
  if (to_input_) x = to_input_->fetch(x);
  x.resize(size, 0.0);
  return x;
}

values spread_job::in_input_order(values x) const {
  if (!to_input_) return x;
  values found(layout_.names.size());
  to_input_->collect(x, found, [](double& value, double given) { value = given; });
  return found;
}

detail::vertex_values spread_job::read_listed(const std::string& path, table_kind kind,
                                              const detail::table_row& usual,
                                              const graph_share& share) {
  if (path.empty()) return {};
  detail::vertex_table table = files().read(path, kind, usual);
  if (table.columns.size() != 1)
    throw input_error(path + ": hypercircle-mpi takes one column of values here");
  values& column = table.columns[0];
  if (ranks.any(std::any_of(column.begin(), column.end(), [](double x) { return std::isnan(x); })))
    throw input_error(path + ": it holds nan");
  for (std::size_t i = 0; i < column.size(); ++i)
    column[i] = table.is_listed[i] ? column[i] : std::nan("");
  column = from_input_order(std::move(column), share.owned());
  detail::vertex_values listed;
  for (index i = 0; i < share.owned(); ++i) {
    if (!std::isnan(column[i])) listed.emplace_back(i, column[i]);
  }
  return listed;
}

void spread_job::add_conditions(graph_share& share) {
  detail::numbered_boundary& conditions = share.conditions;
  if (!args.across.empty()) {
    if (!layout_.frame) throw input_error("--across needs a raster or a grid");
    const detail::opposite_faces faces(layout_.frame->shape,
                                       detail::axis_named(args.across, *layout_.frame));
    for (index i = 0; i < share.owned(); ++i) {
      if (const auto value = faces.value_at(share.names[i] - 1))
        conditions.fixed.emplace_back(i, *value);
    }
  }
  for (const auto& fixed : read_listed(args.fixed, table_kind::labelled, {}, share))
    conditions.fixed.push_back(fixed);
  for (const auto& leak :
       read_listed(args.leaks, table_kind::sparse, {"leak", "conductance"}, share))
    conditions.leaks.push_back(leak);
  detail::add_grounds(
      conditions, read_listed(args.grounds, table_kind::labelled, {"resistance", "ground"}, share));
}

// As smoothed_noise, whose sweeps pass through the vertices in order. So the ranks take turns.
values spread_job::noise(const graph_share& as_input, int sweeps, std::uint64_t seed) const {
  detail::random_source random(seed);
  random.skip(as_input.owners.first());
  values x(as_input.owned());
  for (double& value : x) value = 2 * random.uniform() - 1;
  const auto balanced = [&](values y) {
    y = from_input_order(std::move(y), whole().share.size());
    whole().remove_means(y);
    return y;
  };
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    if (sweep % 4 == 0) x = in_input_order(balanced(std::move(x)));
    for (std::size_t turn = 0; turn < ranks.size(); ++turn) {
      as_input.refresh(x);
      if (turn == ranks.rank()) detail::smooth_once(detail::data_of(as_input.graph), x);
    }
  }
  x = balanced(std::move(x));
  whole().remove_means(x);
  const double norm =
      std::sqrt(ranks.total(std::inner_product(x.begin(), x.end(), x.begin(), 0.0)));
  if (norm < 1e-140 && sweeps > 0) return noise(as_input, 0, seed);
  for (double& value : x) value = norm > 0 ? value / norm : 0;
  return x;
}

values spread_job::unit_at(const std::string& name, const std::string& where) const {
  const auto place = vertex_names(layout_.places.total()).find(name);
  const index i = place ? layout_.vertex_at(*place) : none;
  if (!ranks.any(i != none))
    throw input_error(where + ": the graph has no vertex " + detail::quote(name));
  values x(layout_.names.size(), 0.0);
  if (i != none) x[i] = 1;
  return from_input_order(std::move(x), whole().share.size());
}

void spread_job::add_load(const std::string& source, const graph_share& as_input) {
  const detail::load_recipe recipe(source, vertex_names(layout_.places.total()));
  if (recipe.kind == detail::load_recipe::file) {
    for (values& column : files().read(source, table_kind::sparse).columns)
      loads.push_back({from_input_order(std::move(column), whole().share.size()), true});
    return;
  }
  values x = recipe.kind == detail::load_recipe::noise ? noise(as_input, recipe.sweeps, recipe.seed)
                                                       : unit_at(recipe.source, recipe.where);
  if (recipe.kind == detail::load_recipe::dipole) {
    const values sink = unit_at(recipe.target, recipe.where);
    std::transform(x.begin(), x.end(), sink.begin(), x.begin(), std::minus<>());
  } else if (recipe.kind == detail::load_recipe::indicator) {
    whole().share.refresh(x);
    x = laplacian_of(whole().net, x);
  }
  loads.push_back({std::move(x), false});
}

std::vector<values> spread_job::read_potentials(const std::string& path) {
  std::vector<values> columns = files().read(path, table_kind::complete).columns;
  if (columns.size() != loads.size()) {
    throw input_error(path + ": the file has " + detail::counted(columns.size(), "column") +
                      " of values, for " + detail::counted(loads.size(), "load"));
  }
  for (values& column : columns) column = from_input_order(std::move(column), whole().share.size());
  return columns;
}

void spread_job::write(const std::string& path, std::vector<values> columns,
                       const detail::table_row& headings, bool is_table) {
  for (values& column : columns) column = in_input_order(std::move(column));
  files().write(path, columns, headings, is_table);
}

}  // namespace hypercircle::cli
