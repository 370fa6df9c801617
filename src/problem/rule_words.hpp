// The words for the rules of reshaping and reducing, which the program and the Python package
// share.

#ifndef HYPERCIRCLE_SRC_PROBLEM_RULE_WORDS_HPP
#define HYPERCIRCLE_SRC_PROBLEM_RULE_WORDS_HPP

#include <hypercircle/reduce/options.hpp>

namespace hypercircle::detail {

inline std::vector<std::pair<std::string, error_estimator>> estimator_words() {
  return {{"equilibrated", error_estimator::equilibrated},
          {"saddle", error_estimator::saddle},
          {"tree", error_estimator::tree}};
}

inline std::vector<std::pair<std::string, marking_rule>> marking_words() {
  return {{"bulk", bulk_marking{}}, {"mean", mean_marking{}}, {"max", max_marking{}}};
}

inline std::vector<std::pair<std::string, splitting_rule>> splitting_words() {
  return {{"level-set", level_set_splitting{}}, {"unmatch", unmatch_splitting{}}};
}

inline std::vector<std::pair<std::string, reduction_match>> match_words() {
  return {{"auto", reduction_match::automatic},
          {"response", reduction_match::response},
          {"flows", reduction_match::flows},
          {"transport", reduction_match::transport}};
}

inline const char* name_of(monitor_rule rule) {
  if (rule == monitor_rule::can_overload) return "can_overload";
  return rule == monitor_rule::near_rating ? "near_rating" : "listed";
}

inline const char* name_of(stop_reason reason) {
  if (reason == stop_reason::max_aggregates) return "max_aggregates";
  return reason == stop_reason::tolerance ? "tolerance" : "nothing_to_split";
}

inline std::vector<std::pair<std::string, solve_method>> method_words() {
  return {{"auto", solve_method::automatic},
          {"multilevel", solve_method::multilevel},
          {"direct", solve_method::direct}};
}

}  // namespace hypercircle::detail

#endif
