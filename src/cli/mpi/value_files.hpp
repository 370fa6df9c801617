// Values at vertices, from and to files. Each rank has those of its vertices in the input's order.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_VALUE_FILES_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_VALUE_FILES_HPP

#include "cli/mpi/graph_input.hpp"
#include "io/tables/vertex_tables.hpp"

namespace hypercircle::cli {

/// Refers to its members. Only the first rank's notes are complete.
struct distributed_files {
  const communicator& ranks;
  const input_layout& layout;
  detail::notes& notes;
  decimal_mark decimal;
  std::string encoding;

  /// As vertex_files::read_values, and also PETSc's binary vectors.
  detail::vertex_table read(const std::string& path, detail::table_kind kind,
                            const detail::table_row& usual = {}) const;

  /// Throws if `write` cannot write under this name.
  void check_output(const std::string& path) const;

  /// As write_vertex_values. The extension .petsc gets PETSc's binary vectors.
  void write(const std::string& path, const std::vector<values>& columns,
             const detail::table_row& headings, bool is_table = false) const;
};

}  // namespace hypercircle::cli

#endif
