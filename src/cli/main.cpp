#include <csignal>
#include <iostream>

#include "cli/command.hpp"
#include "cli/conclusion.hpp"
#include "cli/outputs.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle::cli {
namespace {

exit_status run(const std::vector<std::string>& words) {
  const std::optional<arguments> args = parse_arguments(words);
  if (!args) return done;
  check_paths(*args);
  detail::output_group outputs;
  job j(*args);
  find_command(args->command).run(j);
  outputs.commit();
  j.result.notes = j.notes;
  return conclude(*args, j.result);
}

}  // namespace
}  // namespace hypercircle::cli

int main(int argc, char** argv) {
  namespace cli = hypercircle::cli;
  std::ios::sync_with_stdio(false);
  std::signal(SIGXFSZ, SIG_IGN);  // A write past a limit on file size then fails like any other.
  const hypercircle::detail::failure_notes lost;
  try {
    return cli::run({argv + 1, argv + argc});
  } catch (const std::exception& e) {
    cli::print_notes(lost.all);
    return cli::complain(e);
  }
}
