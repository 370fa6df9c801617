// What a user stored with a release opens, whole, in every later one. Each folder beside this file
// has a file of each kind that one release wrote, and those are never edited. Its list of contents
// says how to open each, and what that release then found.
//
// With HYPERCIRCLE_MPIRUN set to a launcher, the program under test is hypercircle-mpi.

#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(release_test)
using namespace support;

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
    check_overlap(then["loads"][k], now["loads"][k], "error_");
  }
}

BOOST_AUTO_TEST_CASE(stored_files_hold_what_they_held) {
  namespace fs = std::filesystem;
  const char* const launcher = std::getenv("HYPERCIRCLE_MPIRUN");
  const char* const list = launcher != nullptr ? "mpi_contents.json" : "contents.json";
  std::size_t checked = 0;
  for (const auto& release : fs::directory_iterator(HYPERCIRCLE_TEST_DIR "/release")) {
    if (!release.is_directory() || !fs::exists(release.path() / list)) continue;
    const shell here;
    fs::copy(release.path() / "files", here.path(""));
    for (const json& run : json::parse(std::ifstream(release.path() / list))) {
      const std::string arguments = run["opened_by"];
      BOOST_TEST_CONTEXT(release.path().filename() << ": " << arguments) {
        const json now = here.report(arguments, run["status"], launcher != nullptr ? launcher : "");
        check_answers(arguments, run["then"], now);
      }
      ++checked;
    }
  }
  BOOST_TEST(checked > 0U);
}

BOOST_AUTO_TEST_SUITE_END()
