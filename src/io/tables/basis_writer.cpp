#include <hypercircle/io/graph_file.hpp>

#include "io/tables/value_writers.hpp"
#include "io/text/table_writer.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

void write_basis(const std::string& path, const vertex_names& names, const sparse_rows& basis) {
  const auto each_entry = [&](const auto& visit) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      for (std::size_t k = basis.offsets[i]; k < basis.offsets[i + 1]; ++k)
        visit(i, basis.columns[k], basis.entries[k]);
    }
  };
  if (is_one_of(extension_of(path), {".csv", ".tsv"})) {
    table_writer out(path, {"vertex", "aggregate", "value"});
    each_entry([&](std::size_t i, std::size_t a, double entry) {
      out.label(names[i]);
      out.label(std::to_string(a));
      out.number(entry);
      out.end_row();
    });
    return out.commit();
  }
  output_file out(path);
  out << "%%MatrixMarket matrix coordinate real general\n"
      << names.size() << " " << basis.column_count << " " << basis.entries.size() << "\n";
  each_entry([&](std::size_t i, std::size_t a, double entry) {
    out << i + 1 << " " << a + 1 << " " << entry << "\n";
  });
  out.commit();
}

}  // namespace hypercircle::detail
