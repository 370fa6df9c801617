#include "cli/conclusion.hpp"

#include <iostream>

#include "cli/hints.hpp"
#include "cli/outputs.hpp"
#include "cli/text_report.hpp"

namespace hypercircle::cli {

void print_notes(const detail::notes& all) {
  for (const note& told : all) std::cerr << "note: " << with_hint(told) << '\n';
}

exit_status conclude(const arguments& args, const report& result) {
  std::ostream& out = writes_to_standard_output(args) ? std::cerr : std::cout;
  if (args.json) {
    print_json(out, result);
  } else {
    print_text(out, args, result);
  }
  if (!out.flush()) throw error("cannot write to standard output");
  if (!args.json) print_notes(result.notes);
  if (result.reached_tolerance) return done;
  std::cerr << "hypercircle: the tolerance was not reached; the result is the best found, and its "
               "bounds are valid\n";
  for (std::size_t k = 0; k < result.loads.size(); ++k) {
    std::string list;
    for (const std::string& name : result.loads[k].worst_vertices)
      list += (list.empty() ? "" : ", ") + name;
    if (list.empty()) continue;
    std::cerr << "hypercircle: "
              << (result.loads.size() > 1 ? "load " + std::to_string(k + 1) + ": " : "")
              << "the least certain values are at the vertices " << list
              << "; --bounds writes every interval\n";
  }
  return tolerance_not_reached;
}

exit_status status_of(const std::exception& failure) {
  const bool is_refusal = dynamic_cast<const input_error*>(&failure) != nullptr ||
                          dynamic_cast<const factor_too_large*>(&failure) != nullptr;
  return is_refusal ? bad_input : failed;
}

exit_status complain(const std::exception& failure) {
  const bool is_of_memory = dynamic_cast<const std::bad_alloc*>(&failure) != nullptr;
  std::cerr << "hypercircle: " << (is_of_memory ? "out of memory" : with_hint(failure)) << '\n';
  return status_of(failure);
}

}  // namespace hypercircle::cli
