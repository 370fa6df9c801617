// Runs the program, whose path is the test module's last argument, in a temporary folder.

#ifndef HYPERCIRCLE_TEST_SUPPORT_SHELL_HPP
#define HYPERCIRCLE_TEST_SUPPORT_SHELL_HPP

#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include "support/scratch.hpp"

// The address sanitizer reserves terabytes, so it cannot run under a limit on memory.
#if defined(__SANITIZE_ADDRESS__)
#define HYPERCIRCLE_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HYPERCIRCLE_SANITIZED
#endif
#endif

namespace support {

using json = nlohmann::json;

struct shell : scratch {
  shell() { write("path.csv", "source,target\na,b\nb,c\nc,d\n"); }

  int run(const std::string& arguments, const std::string& before = "") const {
    const auto& suite = boost::unit_test::framework::master_test_suite();
    BOOST_REQUIRE_MESSAGE(suite.argc > 1, "pass the program's path after --");
    const std::string program = std::filesystem::absolute(suite.argv[suite.argc - 1]).string();
    const int status = std::system(
        ("cd '" + path("") + "' && " + before + " '" + program + "' " + arguments + " >out 2>err")
            .c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }
  json report(const std::string& arguments, int status = 0, const std::string& before = "") const {
    BOOST_REQUIRE_MESSAGE(run(arguments + " --json", before) == status,
                          arguments << ": " << read("err"));
    return json::parse(read("out"));
  }
  result has_resistance(const std::string& arguments, double exact) const {
    const json pair = report("resistance " + arguments)["pairs"][0];
    return encloses(hc::interval{pair["lower"], pair["upper"]}, exact, 1e-14);
  }
  result fails(const std::string& arguments, const std::string& part,
               const std::string& before = "") const {
    result r(run(arguments, before) == 2 && contains(read("err"), part));
    r.message() << read("err");
    return r;
  }
};

}  // namespace support

#endif
