// Matrix Market, and PETSc's binary format. That has big-endian numbers: a mark, the rows, the
// columns and the entries; the length of each row; each entry's column; and each entry's value. A
// vector is a mark, its length and its values. One file may hold several objects.

#include "cli/mpi/graph_input.hpp"
#include "graph/row_rules.hpp"
#include "io/graphs/matrix_graph.hpp"
#include "io/graphs/matrix_market.hpp"

namespace hypercircle::cli {
namespace {

using detail::arc;

// One rank's entries, with its rows counted from 0.
struct matrix_part {
  ownership owners;
  detail::arc_list entries = {};
  detail::vertex_values diagonal = {};

  void take(const arc& e) {
    if (e.from == e.to) return void(diagonal.emplace_back(e.from - owners.first(), e.weight));
    entries.push_back({e.from - owners.first(), e.to, e.weight});
  }
};

struct matrix_traits {
  bool is_laplacian = true;
  bool is_half_stored = false;
  bool is_declared_symmetric = false;
  detail::printed_precision printed;
};

distributed_input graph_of_part(const communicator& ranks, matrix_part part,
                                const matrix_traits& traits, const read_options& options) {
  distributed_input found;
  found.layout.places = part.owners;
  detail::subdomain_rows rows{part.owners, {}, counted_names(part.owners, 1)};
  detail::assembled_matrix& m = rows.matrix;
  m.precision = traits.printed.of_entries();
  if (!traits.is_laplacian) {
    found.notes.push_back({note_code::assumed, options.weights == weight_meaning::unit
                                                   ? "read as a pattern"
                                                   : "read as an adjacency matrix"});
    const auto is_loop = [](const auto& entry) { return entry.second != 0; };
    const auto loops = ranks.total(static_cast<std::size_t>(
        std::count_if(part.diagonal.begin(), part.diagonal.end(), is_loop)));
    if (loops > 0)
      found.notes.push_back(
          {note_code::dropped,
           "dropped " + detail::counted(loops, "diagonal entry", "diagonal entries")});
    found.domain = subdomain_of_edges(ranks, part.owners, std::move(part.entries), options,
                                      m.precision, !traits.is_declared_symmetric);
    return found;
  }
  if (options.weights != weight_meaning::conductance)
    throw input_error("a Laplacian holds conductances, so --weights does not apply");
  ranks.together([&] { m.rows = rows_of(part.owners.count(), std::move(part.entries)); });
  m.diagonal = std::move(part.diagonal);
  m.is_symmetric = traits.is_half_stored;
  m.rule = options.opposite_arcs;
  m.precision.is_single = traits.printed.may_show_singles() && ranks.any(uses_single_digits(m)) &&
                          !ranks.any(!fits_singles(m));
  found.domain = subdomain_of_laplacian(ranks, std::move(rows), found.notes);
  found.notes.insert(found.notes.begin(),
                     {note_code::confirmed, "read as a Laplacian, by its signs"});
  return found;
}

distributed_input with_path(const scattered_file& file,
                            const std::function<distributed_input()>& read) {
  try {
    return read();
  } catch (const input_error& e) {
    file.fail(e.what(), e.code());
  }
}

void check_square(const scattered_file& file, std::int64_t rows, std::int64_t columns) {
  if (rows == columns && rows > 0 && static_cast<std::size_t>(rows) <= detail::most_vertices)
    return;
  file.fail("the matrix is " + std::to_string(rows) + " by " + std::to_string(columns) +
            ", but a graph needs a square one, of 1 to 2 billion rows");
}

// Returns this rank's count of entries before each of its rows. On the first rank, `counts` gets
// the entries of each rank.
std::vector<std::size_t> read_row_lengths(const communicator& ranks, scattered_file& file,
                                          const ownership& owners, std::int64_t promised,
                                          std::vector<std::int64_t>& counts) {
  std::vector<std::size_t> starts{0};
  const auto produce = [&](const auto& put) {
    for (index row = 0; row < owners.total(); ++row) {
      const std::int64_t length = file.petsc_integer();
      if (length < 0 || length > promised) file.fail("the lengths of its rows are damaged");
      promised -= length;
      counts[owners.owner_of(row)] += length;
      put(owners.owner_of(row), static_cast<std::size_t>(length));
    }
    if (promised != 0) file.fail("the lengths of its rows do not add up to its count of entries");
  };
  scatter<std::size_t>(ranks, produce, [&](std::size_t n) { starts.push_back(starts.back() + n); });
  return starts;
}

}  // namespace

distributed_input read_distributed_market(const communicator& ranks, scattered_file& file,
                                          const read_options& options) {
  std::optional<detail::graph_builder> builder;
  std::optional<detail::matrix_entries_reader> entry;
  const std::size_t size = on_first(ranks, [&] {
    entry.emplace(builder.emplace(file.lines(), options));
    check_square(file, static_cast<std::int64_t>(entry->rows),
                 static_cast<std::int64_t>(entry->columns));
    if (entry->is_marked_signed) file.fail("hypercircle-mpi takes no negative weights");
    return entry->rows;
  });
  matrix_part part{ownership::even(ranks, size)};
  matrix_traits traits;
  const auto produce = [&](const auto& put) {
    detail::matrix_graph matrix(*builder, entry->is_array);
    matrix.is_pattern = entry->is_pattern;
    std::array<bool, 2> has_side{};
    std::size_t count = 0;
    for (bool has_more = true; has_more;) {
      for (std::size_t k = 0; k < scattered_at_once && (has_more = entry->next()); ++k, ++count)
        matrix.add(entry->row, entry->column, entry->value, entry->text);
      for (const arc& e : matrix.hand_over()) {
        if (e.from != e.to) has_side[e.from < e.to ? 1 : 0] = true;
        put(part.owners.owner_of(e.from), e);
      }
    }
    builder->check_vertex_count(size, 2 * count);
    traits = {matrix.is_laplacian(), entry->is_symmetric || !has_side[0] || !has_side[1],
              entry->is_symmetric, matrix.printed()};
  };
  scatter<arc>(ranks, produce, [&](const arc& e) { part.take(e); });
  traits = ranks.from_first(traits);
  return with_path(file, [&] { return graph_of_part(ranks, std::move(part), traits, options); });
}

distributed_input read_distributed_binary(const communicator& ranks, scattered_file& file,
                                          const read_options& options) {
  const auto header = on_first(ranks, [&] {
    return std::array{file.petsc_integer(), file.petsc_integer(), file.petsc_integer(),
                      file.petsc_integer()};
  });
  check_square(file, header[1], header[2]);
  if (header[3] < 0) file.fail("the matrix is stored as a dense one; write it as aij");
  matrix_part part{ownership::even(ranks, static_cast<std::size_t>(header[1]))};
  std::vector<std::int64_t> counts(ranks.size(), 0);
  const std::vector<std::size_t> starts =
      read_row_lengths(ranks, file, part.owners, header[3], counts);
  const auto for_each_entry = [&](const auto& read) {
    return [&](const auto& put) {
      for (std::size_t rank = 0; rank < counts.size(); ++rank) {
        for (std::int64_t k = 0; k < counts[rank]; ++k) put(rank, read());
      }
    };
  };

  indices columns;
  const auto read_column = [&] {
    const std::int64_t column = file.petsc_integer();
    if (column < 0 || column >= header[2])
      file.fail("an entry is in column " + std::to_string(column) + ", outside the matrix");
    return static_cast<index>(column);
  };
  scatter<index>(ranks, for_each_entry(read_column), [&](index j) { columns.push_back(j); });
  std::size_t next = 0;
  index row = 0;
  const auto read_value = [&] { return file.petsc_real(); };
  scatter<double>(ranks, for_each_entry(read_value), [&](double value) {
    while (starts[row + 1] == next) ++row;
    const arc e{part.owners.first() + row, columns[next++], value};
    if (!std::isfinite(value))
      file.fail("row " + std::to_string(e.from + 1) + " holds " + detail::to_text(value));
    if (value != 0) part.take(e);
  });
  columns = indices();

  std::vector<values> loads = read_petsc_vectors(ranks, file, part.owners);
  distributed_input found =
      with_path(file, [&] { return graph_of_part(ranks, std::move(part), {}, options); });
  found.own_loads = std::move(loads);
  return found;
}

std::vector<values> read_petsc_vectors(const communicator& ranks, scattered_file& file,
                                       const ownership& vertices) {
  std::vector<values> all;
  while (!on_first(ranks, [&] { return file.is_at_end(); })) {
    values& own = all.emplace_back();
    const auto produce = [&](const auto& put) {
      if (file.petsc_integer() != petsc_vector_mark)
        file.fail("it goes on with what is no vector; or its numbers are complex, and not doubles");
      if (const std::int64_t size = file.petsc_integer(); size != vertices.total())
        file.fail("it holds a vector of " + std::to_string(size) + " values, but the graph has " +
                  detail::counted(vertices.total(), "vertex", "vertices"));
      for (index i = 0; i < vertices.total(); ++i) put(vertices.owner_of(i), file.petsc_real());
    };
    scatter<double>(ranks, produce, [&](double value) { own.push_back(value); });
  }
  return all;
}

}  // namespace hypercircle::cli
