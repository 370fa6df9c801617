// The tables of a MATPOWER case, from a MATLAB function or a .mat file. Nothing in either is run.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_TABLES_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_MATPOWER_TABLES_HPP

#include <map>

#include "io/circuits/matlab_matrix.hpp"
#include "io/text/line_reader.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {

/// Has baseMVA, bus, gen and branch, and dcline and dclinecost if the file does. Only a reduced
/// case needs gencost, so if that cannot be worked out it has a width but no rows.
using case_tables = std::map<std::string, case_table>;

inline bool is_needed_table(std::string_view name) {
  return is_one_of(name, {"baseMVA", "bus", "gen", "branch"});
}

/// Cell arrays of strings, by their rows.
using text_table = std::vector<std::vector<std::string>>;
using case_texts = std::map<std::string, text_table>;

inline bool describes_generators(std::string_view name) {
  return is_one_of(name, {"gen_name", "gentype", "genfuel"});
}

/// All that a file gives a case.
struct case_fields {
  std::map<std::string, std::optional<case_table>> tables;  ///< empty if it is no known table
  case_texts texts;  ///< of those that describe the generators
};

/// Works out plain arithmetic, and refuses any other statement that could change a needed table.
case_fields read_case_function(line_reader& lines);

bool starts_as_mat_file(std::string_view bytes);
case_fields read_mat_file(line_reader& lines);

/// Throws input_error, without the file's name, unless the file holds all that its headers promise.
void check_mat_lengths(std::string_view bytes);

}  // namespace hypercircle::detail

#endif
