#include <csignal>
#include <iostream>

#include "cli/command.hpp"
#include "cli/outputs.hpp"

namespace hypercircle::cli {
namespace {

enum exit_status { done = 0, failed = 1, bad_input = 2, tolerance_not_reached = 3 };

exit_status run(const std::vector<std::string>& words) {
  const std::optional<arguments> args = parse_arguments(words);
  if (!args) return done;
  check_paths(*args);
  job j(*args);
  find_command(args->command).run(j);
  j.result.notes = j.notes;

  std::ostream& out = writes_to_standard_output(*args) ? std::cerr : std::cout;
  if (args->json) {
    print_json(out, j.result);
  } else {
    for (const std::string& note : j.result.notes) std::cerr << "note: " << note << '\n';
    print_text(out, j.result);
  }
  if (!out.flush()) throw error("cannot write to standard output");
  if (j.result.reached_tolerance) return done;
  std::cerr << "hypercircle: the tolerance was not reached; the result is the best found, and its "
               "bounds are valid\n";
  for (std::size_t k = 0; k < j.result.loads.size(); ++k) {
    std::string list;
    for (const std::string& name : j.result.loads[k].worst_vertices)
      list += (list.empty() ? "" : ", ") + name;
    if (list.empty()) continue;
    std::cerr << "hypercircle: "
              << (j.result.loads.size() > 1 ? "load " + std::to_string(k + 1) + ": " : "")
              << "the least certain values are at the vertices " << list
              << "; --bounds writes every interval\n";
  }
  return tolerance_not_reached;
}

exit_status complain(const std::string& cause, exit_status status) {
  std::cerr << "hypercircle: " << cause << '\n';
  return status;
}

}  // namespace
}  // namespace hypercircle::cli

int main(int argc, char** argv) {
  namespace cli = hypercircle::cli;
  std::ios::sync_with_stdio(false);
  std::signal(SIGXFSZ, SIG_IGN);  // A write past a limit on file size then fails like any other.
  try {
    return cli::run({argv + 1, argv + argc});
  } catch (const hypercircle::input_error& e) {
    return cli::complain(e.what(), cli::bad_input);
  } catch (const std::bad_alloc&) {
    return cli::complain("out of memory", cli::failed);
  } catch (const std::exception& e) {
    return cli::complain(e.what(), cli::failed);
  }
}
