// An edge list's first row may be headings that nothing gave away. Only the whole list can tell:
// headings are no labels of any other row.

#ifndef HYPERCIRCLE_SRC_IO_GRAPHS_FIRST_ROW_HPP
#define HYPERCIRCLE_SRC_IO_GRAPHS_FIRST_ROW_HPP

#include <hypercircle/detail/graph/storage.hpp>

#include "io/text/table.hpp"

namespace hypercircle::detail {

class first_row_watch {
 public:
  /// Labels are numbered as they appear.
  void take_edge(index from, index to) {
    if (rows_++ == 0) return;
    has_first_again_ = has_first_again_ || from == 0 || to == 0;
    has_second_again_ = has_second_again_ || from == 1 || to == 1;
    has_edge_again_ = has_edge_again_ || (from == 0 && to == 1);
  }

  /// Throws input_error if that row could be headings.
  void check(const table& rows, std::size_t label_count) const {
    if (rows_ < 2 || rows.sample().rows.empty()) return;
    const sampled_row& first = rows.sample().rows[0];
    if (rows.separator() != ' ' && counts_columns(first.fields) &&
        (!has_first_again_ || has_edge_again_))
      rows.fail_whole(
          "the first row may be an edge, or the headings that pandas gives to columns with no "
          "names",
          error_code::ambiguous_header);
    const bool are_all_apart = label_count == 2 * rows_;
    if (!has_first_again_ && !has_second_again_ && !are_all_apart &&
        std::none_of(first.fields.begin(), first.fields.end(), is_number))
      rows.fail_whole("line " + std::to_string(first.line) + " may be an edge or headings, since " +
                          quote(first.fields[0]) + " and the word after it stand in no other row",
                      error_code::ambiguous_header);
  }

 private:
  std::size_t rows_ = 0;
  bool has_first_again_ = false;
  bool has_second_again_ = false;
  bool has_edge_again_ = false;
};

}  // namespace hypercircle::detail

#endif
