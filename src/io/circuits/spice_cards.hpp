// The cards of a SPICE netlist: its lines, joined where they continue, without comments.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_CARDS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_CARDS_HPP

#include <optional>

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

/// Refers to the lines.
class spice_cards {
 public:
  /// Reads the title.
  explicit spice_cards(line_reader& lines);

  bool next();
  [[noreturn]] void fail(const std::string& cause) const { lines_.fail_at(line, cause); }

  std::string title;
  std::vector<std::string> words;  ///< in lower case; commas, brackets and = separate them
  std::size_t line = 0;
  bool has_signed_mark = false;

 private:
  bool fetch();

  line_reader& lines_;
  std::string ahead_;
  std::size_t ahead_line_ = 0;
};

/// A number with a suffix such as k or meg, and perhaps a unit. Nothing for a form that simulators
/// read in different ways, such as 4k7.
std::optional<double> parse_spice_number(std::string_view word);

}  // namespace hypercircle::detail

#endif
