// Writes rows of labels and numbers that `table` reads back unchanged, and spreadsheets safely.

#ifndef HYPERCIRCLE_SRC_IO_TEXT_TABLE_WRITER_HPP
#define HYPERCIRCLE_SRC_IO_TEXT_TABLE_WRITER_HPP

#include <vector>

#include "io/text/output_file.hpp"

namespace hypercircle::detail {

class table_writer {
 public:
  /// Commas separate the fields for .csv, and tabs for .tsv; for other names, `otherwise` does.
  /// Rows that blanks separate get no headings.
  table_writer(const std::string& path, const std::vector<std::string>& headings,
               char otherwise = ',');

  void label(const std::string& text);
  void number(double value);
  void end_row();
  void commit() { out_.commit(); }

 private:
  void field(std::string_view text);

  output_file out_;
  char separator_;
  bool is_row_open_ = false;
};

/// Appends the names once, or if there are several sets, with their numbers: name1, name2 and so
/// on.
std::vector<std::string> numbered_headings(std::vector<std::string> first,
                                           const std::vector<std::string>& names, std::size_t sets);

/// Whole numbers are never written with an exponent.
std::string number_text(double value);

}  // namespace hypercircle::detail

#endif
