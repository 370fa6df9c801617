// Reads values at vertices. The first rank parses, and each value goes to the rank of its vertex.

#include "cli/mpi/value_files.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {
namespace {

using detail::table_kind;

constexpr std::size_t most_bands = 4096;

struct scattered_value {
  enum class address : index { vertex, name, cell };  // A cell need not be a vertex; a name must.

  address by;
  index number;
  index column;
  double value;
};

// What one rank has received.
struct table_part {
  const input_layout& layout;
  const scattered_file& file;
  table_kind kind;
  detail::vertex_table table{{}, std::vector<bool>(layout.names.size(), false)};
  std::size_t off_map = 0;

  void widen_to(std::size_t columns) {
    while (table.columns.size() < columns) table.columns.emplace_back(layout.names.size(), 0.0);
  }

  void take(const scattered_value& v) {
    const index i = v.by == scattered_value::address::vertex ? v.number - layout.vertices.first()
                                                             : layout.vertex_at(v.number);
    if (i == none && v.by == scattered_value::address::name)
      file.fail("the graph has no vertex " + std::to_string(v.number + 1));
    if (i == none) {
      off_map += v.value != 0 || kind == table_kind::labelled ? 1U : 0U;
      return;
    }
    widen_to(v.column + 1);
    table.columns[v.column][i] += v.value;
    table.is_listed[i] = true;
  }
};

// Returns the number of bands.
template <class Put>
std::size_t scatter_raster(scattered_file& file, const input_layout& layout, table_kind kind,
                           const Put& put) {
  const detail::npy_header header = file.npy_header();
  if (!layout.frame) file.fail("this is a NumPy array (npy), but the graph is no raster");
  const std::vector<std::size_t>& shape = layout.frame->shape;
  const bool has_bands = header.shape.size() == shape.size() + 1;
  const std::size_t bands = has_bands ? header.shape[0] : 1;
  if (!std::equal(shape.begin(), shape.end(), header.shape.begin() + (has_bands ? 1 : 0),
                  header.shape.end()) ||
      bands == 0 || bands > most_bands)
    file.fail("the array is " + detail::describe_shape(header.shape) + ", but the map is " +
              detail::describe_shape(shape));
  if (bands > 1 && kind == table_kind::complete)
    file.fail("for several potentials, hypercircle-mpi needs a table or PETSc's vectors");
  each_npy_value(file, header, [&](std::size_t place, double value) {
    const auto cell = static_cast<index>(place % layout.places.total());
    if (std::isinf(value))
      file.fail("the cell at " + detail::describe_cell(*layout.frame, cell) + " holds " +
                detail::to_text(value));
    if (std::isnan(value)) return;
    put(layout.places.owner_of(cell),
        scattered_value{scattered_value::address::cell, cell,
                        static_cast<index>(place / layout.places.total()), value});
  });
  return bands;
}

}  // namespace

detail::vertex_table distributed_files::read(const std::string& path, table_kind kind,
                                             const detail::table_row& usual) const {
  scattered_file file(ranks, path, encoding);
  if (file.kind() == input_kind::petsc_matrix) file.fail("it holds a matrix, and not a vector");
  if (file.kind() == input_kind::petsc_vector) {
    if (kind == table_kind::labelled) file.fail("a vector of PETSc's cannot leave a vertex out");
    return {read_petsc_vectors(ranks, file, layout.vertices),
            std::vector<bool>(layout.names.size(), true)};
  }

  table_part part{layout, file, kind};
  std::size_t columns = 0;
  const auto produce = [&](const auto& put) {
    if (file.kind() == input_kind::npy)
      return void(columns = scatter_raster(file, layout, kind, put));
    const detail::table_sink sink{
        layout.vertices.total(),
        [&](std::size_t place, bool is_named, std::size_t column, double value) {
          const auto number = static_cast<index>(place);
          put((is_named ? layout.places : layout.vertices).owner_of(number),
              scattered_value{
                  is_named ? scattered_value::address::name : scattered_value::address::vertex,
                  number, static_cast<index>(column), value});
        }};
    const vertex_names names(layout.places.total());
    const detail::vertex_files files{names, notes, decimal, encoding, &sink};
    columns = files.read_values(file.lines(), kind, usual).columns.size();
  };
  scatter<scattered_value>(ranks, produce, [&](const scattered_value& v) { part.take(v); });
  part.widen_to(ranks.from_first(columns));

  const std::vector<bool>& is_listed = part.table.is_listed;
  ranks.together([&] {
    const auto missing = std::find(is_listed.begin(), is_listed.end(), false);
    if (kind != table_kind::complete || missing == is_listed.end()) return;
    file.fail("vertex " +
              std::to_string(layout.names[static_cast<std::size_t>(missing - is_listed.begin())]) +
              " has no value");
  });
  if (const std::size_t off = ranks.total(part.off_map); off > 0 && kind != table_kind::complete)
    notes.push_back({note_code::dropped, file.path + ": left out " + detail::counted(off, "value") +
                                             " in cells where the map does not conduct"});
  return std::move(part.table);
}

}  // namespace hypercircle::cli
