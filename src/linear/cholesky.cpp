#include "linear/cholesky.hpp"

#include <cholmod.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <hypercircle/graph/error.hpp>
#include <optional>

#include "linear/dissection.hpp"
#include "runtime/library_threads.hpp"

namespace hypercircle::detail {

using cholmod_index = SuiteSparse_long;

struct cholmod_context {
  cholmod_common common{};

  cholmod_context() {
    cholmod_l_start(&common);
    common.print = 0;
  }
  ~cholmod_context() { cholmod_l_finish(&common); }
  cholmod_context(const cholmod_context&) = delete;
  cholmod_context& operator=(const cholmod_context&) = delete;

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY || common.status == CHOLMOD_TOO_LARGE) {
      throw factor_too_large("CHOLMOD ran out of memory");
    }
    if (common.status < 0)
      throw error("CHOLMOD failed with status " + std::to_string(common.status));
  }
};

struct cholesky::workspace::state : cholmod_context {
  std::array<cholmod_dense*, 3> dense{};
  ~state() {
    for (cholmod_dense*& d : dense) cholmod_l_free_dense(&d, &common);
  }
};

cholesky::workspace::workspace() = default;
cholesky::workspace::~workspace() = default;

struct cholesky::state : cholmod_context {
  cholmod_sparse* matrix = nullptr;  // The upper triangle; each column ends with its diagonal.
  cholmod_factor* factor = nullptr;

  ~state() {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_free_sparse(&matrix, &common);
  }

  void fill(const adjacency& rows, const edge_filter& couples) {
    const std::size_t size = rows.size();
    matrix = cholmod_l_allocate_sparse(size, size, size + rows.targets.size() / 2, 0, 1, 1,
                                       CHOLMOD_REAL, &common);
    check();
    auto* start = static_cast<cholmod_index*>(matrix->p);
    auto* row = static_cast<cholmod_index*>(matrix->i);
    auto* entry = static_cast<double*>(matrix->x);
    cholmod_index next = 0;
    for (index j = 0; j < rows.size(); ++j) {
      rows.neighbours(j, [&](index i, double weight) {
        if (i > j || (couples && !couples(i, j))) return;
        row[next] = i;
        entry[next++] = -weight;
      });
      row[next] = j;
      entry[next++] = 1;
      start[j + 1] = next;
    }
  }

  // Takes the better of AMD's order and the given one, unless that is final. METIS is never used:
  // it replaces the process's signal handlers, and reseeds rand().
  void analyse(std::vector<cholmod_index>& order, bool is_final = false) {
    cholmod_l_free_factor(&factor, &common);
    common.nmethods = order.empty() || is_final ? 1 : 2;
    common.method[0].ordering = is_final ? CHOLMOD_GIVEN : CHOLMOD_AMD;
    common.method[1].ordering = CHOLMOD_GIVEN;
    factor =
        cholmod_l_analyze_p(matrix, order.empty() ? nullptr : order.data(), nullptr, 0, &common);
    check();
  }

  // Minimum degree, within the stages of a nested dissection.
  std::vector<cholmod_index> dissected_order(const adjacency& rows) {
    const indices stage = dissection_stages(rows);
    std::vector<cholmod_index> constraint(stage.begin(), stage.end());
    std::vector<cholmod_index> order(stage.size());
    cholmod_l_camd(matrix, nullptr, 0, constraint.data(), order.data(), &common);
    check();
    return order;
  }

  void choose_order(const adjacency& rows, double most_flops, std::vector<cholmod_index>& order) {
    analyse(order, !order.empty());
    // Dissection takes about as long as 20,000 operations for each entry of the matrix.
    const auto size = static_cast<double>(rows.targets.size()) + 3.0 * rows.size();
    if (order.empty() && common.fl > std::max(2e10, 2e4 * size) && most_flops > 2e10 &&
        common.fl < 30 * most_flops)
      analyse(order = dissected_order(rows));
    if (common.fl > most_flops || common.lnz > 5e8)
      refuse_factor(to_text(common.lnz, 2), to_text(common.fl, 2) + " operations");
  }

  // Only a supernodal factor reaches the BLAS and OpenMP.
  std::optional<without_library_threads> serial_if_dense() const {
    if (factor->is_super == 0) return std::nullopt;
    return std::optional<without_library_threads>(std::in_place);
  }

  // cholmod_factorize returns true for indefinite and NaN input, so its result says nothing.
  bool compute(const values& diagonal) {
    const auto* start = static_cast<const cholmod_index*>(matrix->p);
    for (std::size_t j = 0; j < matrix->ncol; ++j)
      static_cast<double*>(matrix->x)[start[j + 1] - 1] = diagonal[j];
    const std::optional<without_library_threads> serial = serial_if_dense();
    cholmod_l_factorize(matrix, factor, &common);
    check();
    return common.status != CHOLMOD_NOT_POSDEF && factor->minor == factor->n;
  }

  static std::size_t at(const void* list, std::size_t k) {
    return static_cast<std::size_t>(static_cast<const cholmod_index*>(list)[k]);
  }

  // Calls visit(k, rows, entries, count) for each column, which starts with its diagonal.
  template <class Visit>
  void each_column(Visit visit) const {
    const auto* entry = static_cast<const double*>(factor->x);
    if (factor->is_super == 0) {
      const auto* row = static_cast<const cholmod_index*>(factor->i);
      for (std::size_t k = 0; k < factor->n; ++k)
        visit(k, row + at(factor->p, k), entry + at(factor->p, k), at(factor->nz, k));
      return;
    }
    for (std::size_t s = 0; s < factor->nsuper; ++s) {
      const auto* row = static_cast<const cholmod_index*>(factor->s) + at(factor->pi, s);
      const std::size_t height = at(factor->pi, s + 1) - at(factor->pi, s);
      for (std::size_t first = at(factor->super, s), k = first; k < at(factor->super, s + 1); ++k) {
        const std::size_t step = k - first;
        visit(k, row + step, entry + at(factor->px, s) + step * (height + 1), height - step);
      }
    }
  }

  // Calls visit(vertex, entry) for the factor's diagonal.
  template <class Visit>
  void each_pivot(Visit visit) const {
    each_column([&](std::size_t k, const cholmod_index* /*rows*/, const double* entries,
                    std::size_t /*count*/) { visit(at(factor->Perm, k), entries[0]); });
  }
};

void refuse_factor(const std::string& entries, const std::string& cost) {
  throw factor_too_large(
      "the Cholesky factor would have " + entries + " entries and take " + cost +
      "; the limits are 500 million entries, 2e12 operations and the memory that is free");
}

std::pair<double, double> minimum_degree_cost(const adjacency& rows) {
  cholesky::state analysis;
  analysis.fill(rows, {});
  analysis.common.supernodal = CHOLMOD_SIMPLICIAL;
  std::vector<cholmod_index> order;
  analysis.analyse(order);
  return {analysis.common.lnz, analysis.common.fl};
}

supernodes supernodes_of(const adjacency& rows, double most_flops) {
  if (rows.size() == 0) return {{}, indices(1, 0), indices(1, 0), {}};
  cholesky::state analysis;
  analysis.fill(rows, {});
  analysis.common.supernodal = CHOLMOD_SUPERNODAL;
  // Fewer zeros in the blocks than CHOLMOD would allow, since each solve reads them all.
  std::copy_n(std::array<std::size_t, 3>{4, 8, 32}.begin(), 3, analysis.common.nrelax);
  std::copy_n(std::array{0.3, 0.05, 0.02}.begin(), 3, analysis.common.zrelax);
  std::vector<cholmod_index> order;
  analysis.choose_order(rows, most_flops, order);
  const auto copy = [](const void* list, std::size_t size) {
    indices all(size);
    for (std::size_t k = 0; k < size; ++k)
      all[k] = static_cast<index>(cholesky::state::at(list, k));
    return all;
  };
  const cholmod_factor& found = *analysis.factor;
  if (found.is_super == 0)
    throw error("this needs the Supernodal module of CHOLMOD, which was built without it",
                error_code::needs_supernodes);
  return {copy(found.Perm, found.n), copy(found.super, found.nsuper + 1),
          copy(found.pi, found.nsuper + 1), copy(found.s, found.ssize)};
}

cholesky::cholesky(const adjacency& rows, const edge_filter& couples, double most_flops,
                   bool indefinite, const indices& given_order)
    : state_(std::make_unique<state>()) {
  cholmod_common& common = state_->common;
  state_->fill(rows, couples);
  // Only the simplicial method has L D L'. Small factors use it too, and so stay clear of the
  // BLAS and its threads.
  common.supernodal = indefinite || rows.size() <= 2000 ? CHOLMOD_SIMPLICIAL : CHOLMOD_AUTO;
  common.supernodal_switch = 80;  // operations for each entry; below that, small blocks cost more
  common.final_ll = indefinite ? 0 : 1;
  std::vector<cholmod_index> order(given_order.begin(), given_order.end());
  state_->choose_order(rows, most_flops, order);
  if (state_->factor->is_super != 0 && !has_room_for_blas(24 * common.lnz)) {
    common.supernodal = CHOLMOD_SIMPLICIAL;
    state_->analyse(order);
  }
}

cholesky::~cholesky() = default;

double cholesky::flops() const {
  return state_->common.fl;
}

double cholesky::entries() const {
  return state_->common.lnz;
}

double cholesky::factorize(const values& diagonal) {
  if (!state_->compute(diagonal)) return 0;
  double smallest = 1;
  state_->each_pivot([&](std::size_t i, double root) {
    const double ratio = root * root / diagonal[i];
    smallest = ratio > 0 ? std::min(smallest, ratio) : 0;
  });
  return smallest;
}

void cholesky::factorize_with_shift(const values& diagonal) {
  if (factorize(diagonal) > 1e-15) return;
  for (const double shift : {1e-15, 1e-13, 1e-10, 1e-5}) {
    values shifted = diagonal;
    for (double& entry : shifted) entry += shift * entry;
    if (factorize(shifted) > 0) return;
  }
  throw error("CHOLMOD cannot factorise the matrix: its weights overflow or underflow");
}

index cholesky::negative_pivots(const values& diagonal) {
  bool usable = state_->compute(diagonal);
  index count = 0;
  if (usable) {
    state_->each_pivot([&](std::size_t /*i*/, double pivot) {
      usable = usable && std::isfinite(pivot) && pivot != 0;
      count += pivot < 0 ? 1 : 0;
    });
  }
  return usable ? count : none;
}

std::pair<indices, indices> cholesky::entry_counts() const {
  std::pair<indices, indices> counts(indices(state_->factor->n, 0), indices(state_->factor->n, 0));
  const auto vertex = [&](auto k) {
    return state::at(state_->factor->Perm, static_cast<std::size_t>(k));
  };
  state_->each_column(
      [&](std::size_t k, const cholmod_index* rows, const double* /*entries*/, std::size_t count) {
        counts.second[vertex(k)] = static_cast<index>(count);
        for (std::size_t a = 0; a < count; ++a) ++counts.first[vertex(rows[a])];
      });
  return counts;
}

// The copy grows as CHOLMOD's entries shrink, so the two never take their full room at once.
sparse_factor cholesky::take_factor() {
  constexpr std::ptrdiff_t entries_to_release = 1 << 21;
  cholmod_l_free_sparse(&state_->matrix, &state_->common);
  cholmod_l_free_work(&state_->common);
  auto* kept = static_cast<double*>(state_->factor->x);
  const std::size_t size = state_->factor->n;
  sparse_factor copy{indices(size), {}, values(size)};
  adjacency& columns = copy.columns;
  columns.offsets.reserve(size + 1);
  columns.targets.resize(static_cast<std::size_t>(entries()) + 1);
  columns.weights.resize(columns.targets.size());
  index next = 0;
  state_->each_column(
      [&](std::size_t k, const cholmod_index* rows, const double* entries, std::size_t count) {
        copy.order[k] = static_cast<index>(state::at(state_->factor->Perm, k));
        const bool has_roots = state_->factor->is_ll != 0;
        copy.pivots[k] = has_roots ? entries[0] * entries[0] : entries[0];
        const double scale = has_roots ? 1 / entries[0] : 1;
        for (std::size_t a = 1; a < count; ++a) {
          if (next == columns.targets.size()) throw error("CHOLMOD's factor is not finite");
          columns.targets[next] = static_cast<index>(rows[a]);
          columns.weights[next] = entries[a] * scale;
          next += entries[a] != 0 ? 1 : 0;
        }
        columns.offsets.push_back(next);
        // Only a supernodal factor is sure to have its columns in order.
        if (state_->factor->is_super == 0 || entries - kept < entries_to_release) return;
        release_pages(kept, kept + entries_to_release);
        kept += entries_to_release;
      });
  cholmod_l_free_factor(&state_->factor, &state_->common);
  columns.targets.resize(next);
  columns.weights.resize(next);
  return copy;
}

void cholesky::solve(double* x, std::size_t columns, workspace& work) const {
  const std::size_t size = state_->factor->n;
  if (size == 0) return;
  if (!work.state_) work.state_ = std::make_unique<workspace::state>();
  cholmod_dense load{};
  load.nrow = load.d = size;
  load.ncol = columns;
  load.nzmax = size * columns;
  load.x = x;
  load.xtype = CHOLMOD_REAL;
  load.dtype = CHOLMOD_DOUBLE;
  auto& [solution, first_scratch, second_scratch] = work.state_->dense;
  const std::optional<without_library_threads> serial = state_->serial_if_dense();
  cholmod_l_solve2(CHOLMOD_A, state_->factor, &load, nullptr, &solution, nullptr, &first_scratch,
                   &second_scratch, &work.state_->common);
  work.state_->check();
  std::copy_n(static_cast<const double*>(solution->x), size * columns, x);
}

}  // namespace hypercircle::detail
