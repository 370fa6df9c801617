// The tables of a MATPOWER case. The file is a MATLAB function, which is read but never run.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_TABLES_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_TABLES_HPP

#include <map>

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

struct case_table {
  std::size_t width = 0;
  std::vector<double> numbers;     ///< row after row
  std::vector<std::size_t> lines;  ///< of each row
};

/// Has baseMVA, bus, gen and branch, and dcline if the file does. Only a reduced case needs
/// gencost, so if that is no plain table it has a width but no rows.
using case_tables = std::map<std::string, case_table>;

/// Refuses a statement that could change these tables after they are written out.
case_tables read_case_tables(line_reader& lines);

}  // namespace hypercircle::detail

#endif
