// Fluxes, and intervals for potentials and fluxes: what solve and certify both write.

#ifndef HYPERCIRCLE_SRC_CLI_INTERVALS_HPP
#define HYPERCIRCLE_SRC_CLI_INTERVALS_HPP

#include "cli/job.hpp"

namespace hypercircle::cli {

class interval_files {
 public:
  explicit interval_files(job& j);

  /// Finds what the flags ask for, for the next load. The intervals of a potential that is itself
  /// the answer are made to hold it.
  void add(const values& potential, double tolerance, bool is_answer);

  void write() const;

 private:
  job& j_;
  detail::arc_list lines_;
  std::size_t count_ = 0;
  std::vector<values> bounds_;  // lower and upper by turns
  std::vector<values> fluxes_;
  std::vector<values> flux_bounds_;
};

}  // namespace hypercircle::cli

#endif
