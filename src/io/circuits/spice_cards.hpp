// The cards of a SPICE netlist: its lines, joined where they continue, without comments.

#ifndef HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_CARDS_HPP
#define HYPERCIRCLE_SRC_IO_CIRCUITS_SPICE_CARDS_HPP

#include <deque>
#include <optional>

#include "io/text/line_reader.hpp"

namespace hypercircle::detail {

struct spice_card {
  [[noreturn]] void fail(const std::string& cause) const { source->fail_at(line, cause); }

  const line_reader* source = nullptr;
  std::size_t line = 0;
  std::vector<std::string> words = {};  ///< in lower case; commas, brackets and = separate them
  std::size_t assignments = 0;
  bool is_command = false;  ///< it stood behind *#
  std::size_t last_line = 0;
};

/// Refers to its arguments.
class spice_cards {
 public:
  /// Adds each line that it reads to `text`.
  spice_cards(line_reader& lines, std::string& text);

  /// The first line. It alone may have no words.
  const spice_card& title() const { return title_; }

  /// Null at the end. The card lasts until the next call.
  const spice_card* next();

  bool has_signed_mark = false;

 private:
  bool next_line(std::string_view& line);
  bool fetch();
  void take_ahead(spice_card& card);

  line_reader& lines_;
  std::string& text_;
  spice_card title_;
  spice_card card_;
  std::string ahead_;
  std::size_t ahead_line_ = 0;
  std::deque<std::pair<std::string, std::size_t>> commands_;  // with their lines
};

/// A number with a suffix such as k or meg, and perhaps a unit. Nothing for a form that simulators
/// read in different ways, such as 4k7.
std::optional<double> parse_spice_number(std::string_view word);

}  // namespace hypercircle::detail

#endif
