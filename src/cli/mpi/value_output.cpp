// Writes values at vertices. The first rank fetches them in pieces, and replaces the file whole or
// not at all.

#include "cli/mpi/value_files.hpp"
#include "io/tables/value_writers.hpp"
#include "io/text/output_file.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {
namespace {

using row_visitor = detail::value_rows::visitor;

// Every rank takes part, and the first sees each place that is a vertex, with its values.
void pass_rows(const communicator& ranks, const input_layout& layout,
               const std::vector<values>& columns, const row_visitor& visit) {
  const std::size_t width = columns.size() + 1;
  const std::size_t step = std::max<std::size_t>(scattered_at_once / width, 1);
  std::vector<std::vector<double>> outbox(ranks.size());
  index next = 0;
  for (std::size_t done = 0; done < layout.vertices.total(); done += step) {
    for (; next < layout.names.size() && layout.vertices.first() + next < done + step; ++next) {
      outbox[0].push_back(layout.names[next] - 1);
      for (const values& column : columns) outbox[0].push_back(column[next]);
    }
    ranks.agree();
    const values rows = ranks.deliver(outbox);
    for (std::size_t k = 0; k < rows.size(); k += width)
      visit(static_cast<std::size_t>(rows[k]), &rows[k + 1]);
  }
}

void put_big_endian(detail::output_file& out, std::uint64_t bits, std::size_t bytes) {
  std::array<char, 8> text{};
  for (std::size_t k = 0; k < bytes; ++k) text[k] = static_cast<char>(bits >> 8 * (bytes - 1 - k));
  out << std::string_view(text.data(), bytes);
}

void write_petsc_vectors(const std::string& path, const detail::value_rows& data) {
  detail::output_file out(path);
  for (std::size_t c = 0; c < data.width; ++c) {
    put_big_endian(out, petsc_vector_mark, sizeof(PetscInt));
    put_big_endian(out, data.count, sizeof(PetscInt));
    data.each_row([&](std::size_t /*place*/, const double* row) {
      put_big_endian(out, detail::bits_of(row[c]), sizeof(double));
    });
  }
  out.commit();
}

void write_cells(const std::string& path, const input_layout& layout,
                 const detail::value_rows& data) {
  detail::output_file out(path);
  out << detail::npy_header_for(layout.frame->shape, data.width);
  for (std::size_t c = 0; c < data.width; ++c) {
    std::size_t written = 0;
    const auto put = [&](double value) {
      out << std::string_view(reinterpret_cast<const char*>(&value), sizeof value);
      ++written;
    };
    data.each_row([&](std::size_t cell, const double* row) {
      while (written < cell) put(std::nan(""));
      put(row[c]);
    });
    while (written < layout.places.total()) put(std::nan(""));
  }
  out.commit();
}

}  // namespace

void distributed_files::check_output(const std::string& path) const {
  if (!detail::names_raster(path) || (detail::extension_of(path) == ".npy" && layout.frame)) return;
  throw input_error(path + (layout.frame ? ": of rasters, hypercircle-mpi writes only .npy"
                                         : ": these values are not on the cells of a raster; use "
                                           ".csv, .txt, .mtx or .petsc"));
}

void distributed_files::write(const std::string& path, const std::vector<values>& columns,
                              const detail::table_row& headings, bool is_table) const {
  // The first rank says whether it wants the rows once more.
  const auto serves = [&](bool is_wanted, const row_visitor& visit) {
    ranks.agree();
    is_wanted = ranks.from_first(is_wanted);
    if (is_wanted) pass_rows(ranks, layout, columns, visit);
    return is_wanted;
  };
  const detail::value_rows data{layout.vertices.total(), columns.size(),
                                [&](const row_visitor& visit) { serves(true, visit); }, headings,
                                is_table};
  const std::string extension = detail::extension_of(path);
  ranks.together([&] {
    if (ranks.rank() == 0) {
      extension == ".npy"     ? write_cells(path, layout, data)
      : extension == ".petsc" ? write_petsc_vectors(path, data)
                              : write_value_rows(path, vertex_names(layout.places.total()), data);
    }
    while (serves(false, {})) {
    }
  });
}

}  // namespace hypercircle::cli
