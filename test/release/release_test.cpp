// The two promises to users. Each folder beside this file freezes one release: its example
// programs, command lines with what they printed, and a file of each kind that it wrote. The
// command lines read those files back. Nothing in such a folder is ever edited.
//
// With HYPERCIRCLE_MPIRUN set to a launcher, the program under test is hypercircle-mpi.

#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(release_test)
using namespace support;

// Every key is still there, with a value of the same kind.
void check_keys(const json& then, const json& now) {
  BOOST_REQUIRE((then.is_number() ? now.is_number() : then.type() == now.type()));
  if (then.is_array()) {
    BOOST_REQUIRE(now.size() >= then.size());
    for (std::size_t k = 0; k < then.size(); ++k) check_keys(then[k], now[k]);
  } else if (then.is_object()) {
    for (const auto& item : then.items()) {
      BOOST_TEST_CONTEXT("key " << item.key()) {
        BOOST_REQUIRE(now.contains(item.key()));
        check_keys(item.value(), now[item.key()]);
      }
    }
  }
}

// Two intervals around one exact value must meet.
void check_overlap(const json& then, const json& now, const std::string& prefix) {
  if (!then.contains(prefix + "lower")) return;
  BOOST_TEST((then[prefix + "lower"] <= now[prefix + "upper"] &&
              now[prefix + "lower"] <= then[prefix + "upper"]));
}

void check_answers(const std::string& arguments, const json& then, const json& now) {
  for (const char* key : {"vertices", "edges", "components", "floating_components", "converged"})
    BOOST_TEST((!then.contains(key) || then[key] == now[key]), key);
  for (std::size_t k = 0; then.contains("pairs") && k < then["pairs"].size(); ++k) {
    BOOST_TEST(then["pairs"][k]["target"] == now["pairs"][k]["target"]);
    check_overlap(then["pairs"][k], now["pairs"][k], "");
  }
  // A model's true error rests on all that its file holds.
  if (arguments.rfind("apply", 0) == 0) {
    const double error = then["error"];
    BOOST_TEST(close(now["error"].get<double>(), error, 0.01 * error + 1e-9));
  }
  if (!then.contains("loads")) return;
  for (std::size_t k = 0; k < then["loads"].size(); ++k) {
    check_overlap(then["loads"][k], now["loads"][k], "energy_");
    if (contains(arguments, "certify")) check_overlap(then["loads"][k], now["loads"][k], "error_");
  }
}

// The steps of CHANGELOG.md.
std::string upgraded(std::string arguments) {
  if (contains(arguments, "map.asc --across") && !contains(arguments, "--neighbours"))
    arguments += " --neighbours 8";
  if (contains(arguments, "--format dimacs")) arguments += " --weights conductance";
  return arguments;
}

// A model whose bound says nothing is still read and applied, and the status tells.
int status_of(const json& run) {
  const json& report = run["report"];
  if (run["arguments"].get<std::string>().rfind("apply", 0) != 0) return run["status"];
  const json& bound = report["relative_error_upper"];
  return bound.is_number() && bound < 1 ? 0 : 3;
}

BOOST_AUTO_TEST_CASE(released_command_lines_and_files_still_work) {
  namespace fs = std::filesystem;
  const char* const launcher = std::getenv("HYPERCIRCLE_MPIRUN");
  const char* const list = launcher != nullptr ? "mpi_commands.json" : "commands.json";
  std::size_t checked = 0;
  for (const auto& release : fs::directory_iterator(HYPERCIRCLE_TEST_DIR "/release")) {
    if (!release.is_directory() || !fs::exists(release.path() / list)) continue;
    const shell here;
    fs::copy(release.path() / "files", here.path(""));
    for (const json& run : json::parse(std::ifstream(release.path() / list))) {
      const std::string arguments = upgraded(run["arguments"]);
      BOOST_TEST_CONTEXT(release.path().filename() << ": " << arguments) {
        const json now =
            here.report(arguments, status_of(run), launcher != nullptr ? launcher : "");
        check_keys(run["report"], now);
        check_answers(arguments, run["report"], now);
      }
      ++checked;
    }
  }
  BOOST_TEST(checked > 0U);
}

BOOST_AUTO_TEST_SUITE_END()
