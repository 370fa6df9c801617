// A rank gets the mirror image of each entry that reaches into its rows, as a row of the ghost. The
// serial assembly then makes the same edge of it on both ranks, and the ghosts' rows are dropped.

#include "petsc/subdomain.hpp"

#include "graph/row_rules.hpp"

namespace hypercircle::detail {
namespace {

// Local numbers keep the order of a row, but for the ghosts that come before this rank's vertices.
void localize(const subdomain& domain, adjacency& rows) {
  for (index i = 0; i < rows.size(); ++i) {
    const index begin = rows.offsets[i];
    const index end = rows.offsets[i + 1];
    index early = begin;
    while (early < end && rows.targets[early] < domain.owners.first()) ++early;
    index late = early;
    while (late < end && domain.owners.owns(rows.targets[late])) ++late;
    for (index a = begin; a < end; ++a) rows.targets[a] = domain.local(rows.targets[a]);
    if (early == begin) continue;
    const auto turn = [&](auto* row) { std::rotate(row + begin, row + early, row + late); };
    turn(rows.targets.data());
    turn(rows.weights.data());
  }
}

// A subdomain without its graph. `rows` gets local numbers, and the ghosts' rows.
subdomain with_mirrors(const communicator& ranks, const ownership& owners, indices names,
                       adjacency& rows) {
  subdomain domain{owners, {}, {}, {}, {}, std::move(names)};
  std::vector<std::vector<arc>> outbox(ranks.size());
  for (index i = 0; i < rows.size(); ++i) {
    rows.neighbours(i, [&](index j, double entry) {
      if (owners.owns(j)) return;
      outbox[owners.owner_of(j)].push_back({owners.first() + i, j, entry});
      domain.ghosts.push_back(j);
    });
  }
  const arc_list mirrors = ranks.deliver(outbox);  // They ascend by their rows.
  for (const arc& e : mirrors) domain.ghosts.push_back(e.from);
  std::sort(domain.ghosts.begin(), domain.ghosts.end());
  domain.ghosts.erase(std::unique(domain.ghosts.begin(), domain.ghosts.end()), domain.ghosts.end());
  domain.halo = links(ranks, owners, domain.ghosts);
  domain.refresh(domain.names);

  localize(domain, rows);
  ranks.together([&] { check_graph_size(domain.size(), rows.targets.size() + mirrors.size()); });
  rows.targets.reserve(rows.targets.size() + mirrors.size());
  rows.weights.reserve(rows.targets.capacity());
  auto next = mirrors.begin();
  for (const index ghost : domain.ghosts) {
    for (; next != mirrors.end() && next->from == ghost; ++next)
      rows.add_arc(next->to - owners.first(), next->weight);
    rows.end_row();
  }
  if (rows.size() == 0) rows.end_row();
  return domain;
}

compact_graph without_ghost_rows(const graph_data& whole, index owned, double rounding) {
  const index end = whole.offsets[owned];
  auto data = std::make_shared<graph_data>();
  data->offsets = whole.offsets;
  data->first_edge = whole.first_edge;
  data->targets.assign(whole.targets.begin(), whole.targets.begin() + end);
  data->weights.assign(whole.weights.begin(), whole.weights.begin() + end);
  std::fill(data->offsets.begin() + owned, data->offsets.end(), end);
  data->weight_rounding = rounding;
  data->first_ghost = owned;
  return graph_access::wrap(std::move(data));
}

class subdomain_reader {
 public:
  subdomain_reader(const communicator& ranks, subdomain_rows rows)
      : ranks_(ranks),
        m_(std::move(rows.matrix)),
        diagonal_(rows.owners.count(), 0.0),
        is_bare_(rows.owners.count()) {
    for (const auto& [i, value] : std::exchange(m_.diagonal, {})) diagonal_[i] += value;
    choose_sign();
    domain_ = with_mirrors(ranks, rows.owners, std::move(rows.names), m_.rows);
    domain_.refresh(diagonal_);
    domain_.refresh(is_bare_);
  }

  subdomain read(detail::notes& notes) {
    ranks_.together([&] { assemble_rows(); });
    const excesses found = find_leaks();
    domain_.conditions.leaks = found.leaks;
    domain_.conditions.is_negated = findings_.is_negated;
    domain_.graph = without_ghost_rows(data_of(graph_), domain_.owned(),
                                       data_of(graph_).weight_rounding + found.leak_rounding);
    findings_.is_single = m_.precision.is_single;
    findings_.wrong_signs = ranks_.total(findings_.wrong_signs);
    findings_.dirichlet_rows = ranks_.total(domain_.conditions.dirichlet_rows.size());
    findings_.rounded_rows = ranks_.total(found.rounded_rows);
    findings_.largest_change = ranks_.largest(found.largest_change);
    findings_.leaks = ranks_.total(found.leaks.size());
    notes = findings_.notes();
    return std::move(domain_);
  }

 private:
  row_rules rules() const {
    return {diagonal_, findings_.is_negated, m_.precision, signs::positive, name_};
  }

  // Rows with no other entry may have a diagonal of any sign, so they count only if all are such.
  void choose_sign() {
    const bool has_entries = ranks_.any(!m_.rows.targets.empty());
    bool has_negative = false;
    bool has_positive = false;
    for (index i = 0; i < m_.rows.size(); ++i) {
      is_bare_[i] = m_.rows.degree(i) == 0 && diagonal_[i] != 0 ? 1 : 0;
      if (m_.rows.degree(i) == 0 && has_entries) continue;
      has_negative = has_negative || diagonal_[i] < 0;
      has_positive = has_positive || diagonal_[i] > 0;
    }
    has_negative = ranks_.any(has_negative);
    findings_.is_negated = !ranks_.any(has_positive) && has_negative;
  }

  void assemble_rows() {
    for (index i = 0; i < domain_.owned(); ++i) {
      if (!std::isfinite(diagonal_[i]))
        throw input_error("the diagonal entry of row " + name_(i) + " is " + to_text(diagonal_[i]));
    }
    const auto own_zeros = [&] {
      const auto first = m_.rows.weights.begin();
      return static_cast<std::size_t>(
          std::count(first, first + m_.rows.offsets[domain_.owned()], 0));
    };
    if (rules().turn_into_weights(m_.rows) > 0) findings_.wrong_signs = own_zeros();
    assembly_counts counts;
    const symmetrize rule =
        m_.is_symmetric
            ? m_.rule
            : rule_for_matrix(m_.rule, m_.rows, [&](index i) { return is_bare_[i] != 0; });
    graph_ = assemble(std::move(m_.rows), rule, name_, &counts, signs::positive,
                      m_.precision.asymmetry());

    const graph_data& graph = data_of(graph_);
    std::size_t one_way = graph.edge_count() - counts.two_way;
    for (index i = 0; i < graph.size(); ++i) {
      one_way -= is_bare_[i] != 0 ? graph.degree(i) : 0;
      const bool is_dirichlet =
          is_bare_[i] != 0 &&
          (graph.degree(i) > 0 ? !m_.is_symmetric : rules().sign() * diagonal_[i] < 0);
      if (is_dirichlet && i < domain_.owned())
        domain_.conditions.dirichlet_rows.emplace_back(i, diagonal_[i]);
      if (is_dirichlet || i >= domain_.owned()) diagonal_[i] = std::nan("");
    }
    if (one_way == 0 || m_.is_symmetric || m_.rule != symmetrize::refuse) return;
    throw opposite_arcs_disagree("the matrix is not symmetric: an entry in the rows or columns " +
                                 name_(0) + " to " + name_(domain_.owned() - 1) +
                                 " has no mirror image, and not because of a Dirichlet row");
  }

  excesses find_leaks() const {
    excesses found =
        rules().find_excesses(data_of(graph_), [&](double x) { return ranks_.total(x); });
    ranks_.together([&] { rules().refuse_deficit(found); });
    return found;
  }

  const communicator& ranks_;
  assembled_matrix m_;
  values diagonal_;
  array<int> is_bare_;  // the row has only a diagonal entry
  subdomain domain_;
  vertex_namer name_ = domain_.namer();
  compact_graph graph_;
  matrix_findings findings_;
};

}  // namespace

index subdomain::local(index vertex) const {
  if (owners.owns(vertex)) return vertex - owners.first();
  return owned() + static_cast<index>(std::lower_bound(ghosts.begin(), ghosts.end(), vertex) -
                                      ghosts.begin());
}

indices counted_names(const ownership& owners, index first) {
  indices names(owners.count());
  std::iota(names.begin(), names.end(), first + owners.first());
  return names;
}

subdomain subdomain_of_weights(const communicator& ranks, subdomain_rows rows, double rounding) {
  assembled_matrix& m = rows.matrix;
  subdomain domain = with_mirrors(ranks, rows.owners, std::move(rows.names), m.rows);
  ranks.together([&] {
    const compact_graph whole = assemble(std::move(m.rows), m.rule, domain.namer(), nullptr,
                                         signs::positive, m.precision.asymmetry());
    domain.graph = without_ghost_rows(data_of(whole), domain.owned(),
                                      data_of(whole).weight_rounding + rounding);
  });
  return domain;
}

subdomain subdomain_of_laplacian(const communicator& ranks, subdomain_rows rows,
                                 detail::notes& notes) {
  return subdomain_reader(ranks, std::move(rows)).read(notes);
}

}  // namespace hypercircle::detail
