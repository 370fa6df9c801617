// Declares flags whose values are checked as they are stored.

#ifndef HYPERCIRCLE_SRC_CLI_FLAGS_HPP
#define HYPERCIRCLE_SRC_CLI_FLAGS_HPP

#include <algorithm>
#include <cmath>
#include <functional>

#include "cli/arguments.hpp"
#include "io/tables/value_writers.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {

struct flag {
  std::string name;         ///< "output,o" has a short form too
  std::string placeholder;  ///< empty for a switch
  std::string help;
  std::function<bool(const std::string&)> store;  ///< returns whether the value is usable
  std::string expected;
  bool repeats = false;
};

class flag_group {
 public:
  explicit flag_group(arguments& target) : args(target) {}

  void toggle(const char* name, bool& target, const char* help) {
    all.push_back(
        {name, "", help, [&target](const std::string& /*word*/) { return target = true; }, ""});
  }

  void word(const char* name, const char* placeholder, std::string& target, const char* help) {
    all.push_back({name, placeholder, help,
                   [&target](const std::string& word) { return !(target = word).empty(); },
                   "a name"});
  }

  /// The paths also go to args.inputs and args.outputs, which are checked against each other.
  void input(const char* name, std::string& target, const char* help) {
    file(name, target, args.inputs, help);
  }
  void output(const char* name, std::string& target, void (*check_format)(const std::string&),
              const char* help) {
    file(name, target, args.outputs, help);
    all.back().store = [store = all.back().store, check_format](const std::string& path) {
      check_format(path);
      return store(path);
    };
  }

  template <class Target>
  void count(const char* name, Target& target, std::int64_t least, const char* help) {
    const auto store = [&target, least](const std::string& word) {
      const auto value = detail::parse_digits(word).value_or(-1);
      target = static_cast<unsigned>(std::min<std::int64_t>(value, detail::none));
      return value >= least;
    };
    all.push_back({name, "N", help, store, "a whole number of at least " + std::to_string(least)});
  }

  template <class Target>
  void number(const char* name, Target& target, double above, const char* help) {
    const auto store = [&target, above](const std::string& word) {
      const double value = detail::parse_number(word).value_or(above);
      target = value;
      return value > above && std::isfinite(value);
    };
    all.push_back({name, "X", help, store, "a number above " + detail::to_text(above)});
  }

  template <class Value>
  void choice(const char* name, Value& target, std::vector<std::pair<std::string, Value>> known,
              const std::string& help) {
    std::string list;
    for (const auto& entry : known) list += (list.empty() ? "" : ", ") + entry.first;
    const auto store = [&target, known](const std::string& word) {
      const auto found = std::find_if(known.begin(), known.end(),
                                      [&](const auto& entry) { return entry.first == word; });
      if (found != known.end()) target = found->second;
      return found != known.end();
    };
    all.push_back({name, "WORD", help + ": " + list, store, "one of " + list});
  }

  arguments& args;
  std::vector<flag> all;

 private:
  void file(const char* name, std::string& target, std::vector<std::string>& paths,
            const char* help) {
    const auto store = [&target, &paths](const std::string& word) {
      paths.push_back(target = word);
      return !word.empty();
    };
    all.push_back({name, "FILE", help, store, "a file name"});
  }
};

/// Groups that several commands share.
void declare_common(flag_group& flags);
void declare_reading(flag_group& flags);
void declare_rasters(flag_group& flags);
void declare_picture(flag_group& flags);
void declare_loads(flag_group& flags);
void declare_estimator(flag_group& flags);
void declare_split_disconnected(flag_group& flags);
void declare_intervals(flag_group& flags);
void declare_reduced_problem(flag_group& flags);
void declare_monitored_flows(flag_group& flags);

/// Throws input_error with this rule of usage, unless it holds.
void demand(const arguments& args, bool holds, const std::string& rule);

/// A file may bring its own load, so this is judged when the file has been read.
void demand_load(arguments& args);

}  // namespace hypercircle::cli

#endif
