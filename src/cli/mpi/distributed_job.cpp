#include "cli/mpi/distributed_job.hpp"

#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/operators.hpp>

#include "cli/mpi/repartition.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {

using detail::subdomain;
using detail::table_kind;

distributed_job::distributed_job(const communicator& all, const arguments& given)
    : ranks(all), args(given) {
  distributed_input input = read_distributed_graph(ranks, args.graph, args.reading);
  std::optional<repartition> moved = repartition_if_scattered(ranks, input);
  notes = std::move(input.notes);
  layout_ = std::move(input.layout);
  for (const std::string& path : args.outputs) files().check_output(path);
  if (moved) to_input_ = std::move(moved->to_input);
  subdomain& domain = moved ? moved->domain : input.domain;
  add_conditions(domain);
  whole_.emplace(ranks, std::move(domain));

  const index size = whole().domain.size();
  for (const std::string& source : args.loads)
    add_load(source, moved ? input.domain : whole().domain);
  if (!input.own_loads.empty())
    notes.push_back(
        {note_code::assumed,
         args.graph + (loads.empty() ? ": took the vectors after the matrix as the loads"
                                     : ": --rhs takes the place of its own vectors")});
  for (std::size_t k = 0; args.loads.empty() && k < input.own_loads.size(); ++k)
    loads.push_back({from_input_order(std::move(input.own_loads[k]), size), true});
  if (!loads.empty()) return;
  if (!args.is_driven(ranks.any(whole().net.has_fixed())))
    throw input_error("--rhs or --fixed is needed");
  loads.push_back({values(size, 0.0), false});
}

// The ghosts get zeros.
values distributed_job::from_input_order(values x, std::size_t size) const {
  x.resize(layout_.names.size());
  if (to_input_) x = to_input_->fetch(x);
  x.resize(size, 0.0);
  return x;
}

values distributed_job::in_input_order(values x) const {
  if (!to_input_) return x;
  values found(layout_.names.size());
  to_input_->collect(x, found, [](double& value, double given) { value = given; });
  return found;
}

detail::vertex_values distributed_job::read_listed(const std::string& path, table_kind kind,
                                                   const detail::table_row& usual,
                                                   const subdomain& domain) {
  if (path.empty()) return {};
  detail::vertex_table table = files().read(path, kind, usual);
  if (table.columns.size() != 1)
    throw input_error(path + ": hypercircle-mpi takes one column of values here");
  values& column = table.columns[0];
  if (ranks.any(std::any_of(column.begin(), column.end(), [](double x) { return std::isnan(x); })))
    throw input_error(path + ": it holds nan");
  for (std::size_t i = 0; i < column.size(); ++i)
    column[i] = table.is_listed[i] ? column[i] : std::nan("");
  column = from_input_order(std::move(column), domain.owned());
  detail::vertex_values listed;
  for (index i = 0; i < domain.owned(); ++i) {
    if (!std::isnan(column[i])) listed.emplace_back(i, column[i]);
  }
  return listed;
}

void distributed_job::add_conditions(subdomain& domain) {
  detail::numbered_boundary& conditions = domain.conditions;
  if (!args.across.empty()) {
    if (!layout_.frame) throw input_error("--across needs a raster or a grid");
    const detail::opposite_faces faces(layout_.frame->shape,
                                       detail::axis_named(args.across, *layout_.frame));
    for (index i = 0; i < domain.owned(); ++i) {
      if (const auto value = faces.value_at(domain.names[i] - 1))
        conditions.fixed.emplace_back(i, *value);
    }
  }
  for (const auto& fixed : read_listed(args.fixed, table_kind::labelled, {}, domain))
    conditions.fixed.push_back(fixed);
  for (const auto& leak :
       read_listed(args.leaks, table_kind::sparse, {"leak", "conductance"}, domain))
    conditions.leaks.push_back(leak);
  detail::add_grounds(conditions, read_listed(args.grounds, table_kind::labelled,
                                              {"resistance", "ground"}, domain));
}

values distributed_job::noise(const subdomain& as_input, int steps, std::uint64_t seed) const {
  const auto remove_means = [&](values& x) {
    x = from_input_order(std::move(x), whole().domain.size());
    whole().remove_means(x);
    x = in_input_order(std::move(x));
    x.resize(as_input.owned());
  };
  // A step passes through the vertices in order, so the ranks take turns.
  const auto smooth = [&](std::vector<values>& all) {
    for (std::size_t turn = 0; turn < ranks.size(); ++turn) {
      for (values& x : all) as_input.refresh(x);
      if (turn == ranks.rank()) detail::smooth_once(detail::data_of(as_input.graph), all);
    }
  };
  const detail::noise_steps on{remove_means, smooth, [&](double own) { return ranks.total(own); }};
  return from_input_order(
      smoothed_noise(as_input.owners.first(), as_input.owned(), on, steps, {seed})[0],
      whole().domain.size());
}

values distributed_job::unit_at(const std::string& name, const std::string& where) const {
  const auto place = vertex_names(layout_.places.total()).find(name);
  const index i = place ? layout_.vertex_at(*place) : none;
  if (!ranks.any(i != none))
    throw input_error(where + ": the graph has no vertex " + detail::quote(name));
  values x(layout_.names.size(), 0.0);
  if (i != none) x[i] = 1;
  return from_input_order(std::move(x), whole().domain.size());
}

void distributed_job::add_load(const std::string& source, const subdomain& as_input) {
  const detail::load_recipe recipe(source, vertex_names(layout_.places.total()));
  if (recipe.kind == detail::load_recipe::file) {
    for (values& column : files().read(source, table_kind::sparse).columns)
      loads.push_back({from_input_order(std::move(column), whole().domain.size()), true});
    return;
  }
  values x = recipe.kind == detail::load_recipe::noise ? noise(as_input, recipe.steps, recipe.seed)
                                                       : unit_at(recipe.source, recipe.where);
  if (recipe.kind == detail::load_recipe::dipole) {
    const values sink = unit_at(recipe.target, recipe.where);
    std::transform(x.begin(), x.end(), sink.begin(), x.begin(), std::minus<>());
  } else if (recipe.kind == detail::load_recipe::indicator) {
    whole().domain.refresh(x);
    x = laplacian_of(whole().net, x);
  }
  loads.push_back({std::move(x), false});
}

std::vector<values> distributed_job::read_potentials(const std::string& path) {
  std::vector<values> columns = files().read(path, table_kind::complete).columns;
  if (columns.size() != loads.size()) {
    throw input_error(path + ": the file has " + detail::counted(columns.size(), "column") +
                      " of values, for " + detail::counted(loads.size(), "load"));
  }
  for (values& column : columns)
    column = from_input_order(std::move(column), whole().domain.size());
  return columns;
}

void distributed_job::write(const std::string& path, std::vector<values> columns,
                            const detail::table_row& headings, bool is_table) {
  for (values& column : columns) column = in_input_order(std::move(column));
  files().write(path, columns, headings, is_table);
}

}  // namespace hypercircle::cli
