// A report for people. It says what was made, how good that is, which files were written, and what
// to do next. All else is left to the JSON.

#ifndef HYPERCIRCLE_SRC_CLI_TEXT_REPORT_HPP
#define HYPERCIRCLE_SRC_CLI_TEXT_REPORT_HPP

#include "cli/arguments.hpp"
#include "cli/bound_text.hpp"
#include "cli/report.hpp"

namespace hypercircle::cli {

/// Each is a list of whole sentences.
struct verdict {
  std::vector<std::string> made;
  std::vector<std::string> guaranteed;
  std::vector<std::string> measured;  ///< but no bound
  std::vector<std::string> advice;
};

/// Its size, such as "9 vertices and 12 edges".
std::string graph_phrase(const report& r);

/// A bound on the worst load's error, such as "within 3% in the energy norm".
std::string error_phrase(const report& r);

/// With a blank before it, or empty.
std::string potential_unit(const report& r);

/// For reduce and apply.
void judge_reduction(const arguments& args, const report& r, const reduction& reduced,
                     verdict& said);

void print_text(std::ostream& out, const arguments& args, const report& r);

}  // namespace hypercircle::cli

#endif
