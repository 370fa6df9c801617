#include "cli/mpi/repartition.hpp"

namespace hypercircle::cli {
namespace {

using detail::must;
using detail::subdomain;

// Below this share of cut edges, moving the graph costs more than it saves.
constexpr double tolerable_cut = 0.15;

// With fewer vertices for each rank, most edges are cut whatever is done.
constexpr std::size_t least_worth_moving = 100;

double cut_share(const communicator& ranks, const subdomain& domain, const indices& part) {
  const detail::graph_data& graph = detail::data_of(domain.graph);
  std::size_t cut = 0;
  for (index i = 0; i < domain.owned(); ++i)
    graph.neighbours(i, [&](index j, double /*weight*/) { cut += part[i] != part[j] ? 1U : 0U; });
  const std::size_t arcs = std::max<std::size_t>(ranks.total(graph.targets.size()), 1);
  return static_cast<double>(ranks.total(cut)) / static_cast<double>(arcs);
}

// Each prime factor of the ranks, from the largest, divides the axis whose boxes are longest.
indices boxes(const communicator& ranks, const input_layout& layout) {
  const std::vector<std::size_t>& shape = layout.frame->shape;
  std::vector<std::size_t> factors;
  for (std::size_t rest = ranks.size(), factor = 2; rest > 1; ++factor) {
    for (; rest % factor == 0; rest /= factor) factors.insert(factors.begin(), factor);
  }
  std::vector<std::size_t> cuts(shape.size(), 1);
  for (const std::size_t factor : factors) {
    std::size_t longest = 0;
    for (std::size_t axis = 1; axis < shape.size(); ++axis) {
      if (shape[axis] * cuts[longest] > shape[longest] * cuts[axis]) longest = axis;
    }
    cuts[longest] *= factor;
  }
  indices part;
  for (const index name : layout.names) {
    std::size_t box = 0;
    for (std::size_t axis = shape.size(), rest = name - 1; axis-- > 0; rest /= shape[axis])
      box = box * cuts[axis] + rest % shape[axis] * cuts[axis] / shape[axis];
    part.push_back(static_cast<index>(box));
  }
  return part;
}

indices petsc_partition(const communicator& ranks, const subdomain& domain) {
  const detail::graph_data& graph = detail::data_of(domain.graph);
  PetscInt* starts = nullptr;  // The matrix frees both.
  PetscInt* columns = nullptr;
  must(PetscMalloc1(domain.owned() + std::size_t{1}, &starts));
  must(PetscMalloc1(graph.targets.size() + 1, &columns));
  std::copy_n(graph.offsets.begin(), domain.owned() + 1, starts);
  for (std::size_t a = 0; a < graph.targets.size(); ++a)
    columns[a] = static_cast<PetscInt>(domain.global(graph.targets[a]));
  for (index i = 0; i < domain.owned(); ++i)
    std::sort(columns + starts[i], columns + starts[i + 1]);
  detail::mat_handle adjacency;
  must(MatCreateMPIAdj(ranks.comm(), static_cast<PetscInt>(domain.owned()),
                       static_cast<PetscInt>(domain.owners.total()), starts, columns, nullptr,
                       adjacency.place()));

  detail::handle<MatPartitioning, MatPartitioningDestroy> method;
  detail::handle<IS, ISDestroy> found;
  must(MatPartitioningCreate(ranks.comm(), method.place()));
  must(MatPartitioningSetAdjacency(method, adjacency));
  must(MatPartitioningSetFromOptions(method));
  must(MatPartitioningApply(method, found.place()));
  const PetscInt* given = nullptr;
  must(ISGetIndices(found, &given));
  indices part(given, given + domain.owned());
  must(ISRestoreIndices(found, &given));
  return part;
}

detail::vertex_values moved(const detail::vertex_values& listed, const subdomain& from,
                            const detail::links& to_input) {
  values dense(from.size(), std::nan(""));
  for (const auto& [i, value] : listed) dense[i] = value;
  dense = to_input.fetch(dense);
  detail::vertex_values found;
  for (index i = 0; i < detail::count_of(dense); ++i) {
    if (!std::isnan(dense[i])) found.emplace_back(i, dense[i]);
  }
  return found;
}

repartition move_to(const communicator& ranks, const subdomain& from, const indices& part) {
  std::vector<std::vector<index>> leaving(ranks.size());
  for (index i = 0; i < from.owned(); ++i) leaving[part[i]].push_back(from.global(i));
  repartition result{{}, {ranks, from.owners, ranks.deliver(leaving)}};
  detail::subdomain_rows rows;
  rows.names = result.to_input.fetch(from.names);
  rows.owners = ownership(ranks, rows.names.size());
  indices renumbered(from.owned());
  result.to_input.collect(counted_names(rows.owners, 0), renumbered,
                          [](index& number, index given) { number = given; });
  from.refresh(renumbered);

  const detail::graph_data& graph = detail::data_of(from.graph);
  std::vector<std::vector<detail::arc>> outbox(ranks.size());
  for (index i = 0; i < from.owned(); ++i) {
    graph.neighbours(i, [&](index j, double weight) {
      outbox[part[i]].push_back(
          {renumbered[i] - rows.owners.start_of(part[i]), renumbered[j], weight});
    });
  }
  rows.matrix.rows = rows_of(rows.owners.count(), ranks.deliver(outbox));
  result.domain =
      subdomain_of_weights(ranks, std::move(rows), ranks.largest(graph.weight_rounding));
  detail::numbered_boundary& conditions = result.domain.conditions;
  conditions.leaks = moved(from.conditions.leaks, from, result.to_input);
  conditions.dirichlet_rows = moved(from.conditions.dirichlet_rows, from, result.to_input);
  conditions.is_negated = from.conditions.is_negated;
  return result;
}

}  // namespace

std::optional<repartition> repartition_if_scattered(const communicator& ranks,
                                                    distributed_input& input) {
  const subdomain& domain = input.domain;
  if (ranks.size() == 1 || domain.owners.total() < least_worth_moving * ranks.size()) return {};
  indices part(domain.owned(), static_cast<index>(ranks.rank()));
  domain.refresh(part);
  const double before = cut_share(ranks, domain, part);
  if (before <= tolerable_cut) return {};
  part = input.layout.frame ? boxes(ranks, input.layout) : petsc_partition(ranks, domain);
  domain.refresh(part);
  const double after = cut_share(ranks, domain, part);
  if (after >= before) return {};
  input.notes.push_back({note_code::information, "repartitioned the graph, so that " +
                                                     detail::to_text(100 * after, 2) +
                                                     "% of its edges join two ranks, and not " +
                                                     detail::to_text(100 * before, 3) + "%"});
  return move_to(ranks, domain, part);
}

}  // namespace hypercircle::cli
