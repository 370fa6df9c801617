// The program and the library as parts of a system: streams, files, limits, signals and forks.

#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "support/shell.hpp"

BOOST_AUTO_TEST_SUITE(process_test)
using namespace support;

constexpr const char* small_solve = "solve path.csv --rhs dipole:a,d ";

BOOST_FIXTURE_TEST_CASE(a_stream_is_appended_to, shell) {
  write("log", "earlier\n");
  const std::string wrapper = "f() { \"$@\" 2>>log; }; f";
  BOOST_TEST(run(std::string(small_solve) + "-o /dev/stderr", wrapper) == 0);
  BOOST_TEST((contains(read("log"), "earlier\n") && contains(read("log"), "-1.5")), read("log"));
  BOOST_TEST(fails(std::string(small_solve) + "-o /dev/stdout --json", "share a stream"));
}

BOOST_FIXTURE_TEST_CASE(an_output_is_what_its_name_says, shell) {
  report(std::string(small_solve) + "-o u.csv.gz");
  BOOST_TEST(read("u.csv.gz").substr(0, 2) == "\x1f\x8b");
  BOOST_TEST(report("certify path.csv --rhs dipole:a,d --solution u.csv.gz")["error_upper"] < 1e-7);
  report("adapt grid:6x6 --rhs smooth --max-aggregates 5 --reduced r.graphml");
  BOOST_TEST(
      (contains(read("r.graphml"), "<graphml") && report("info r.graphml")["vertices"] == 5));
  BOOST_TEST(fails(std::string(small_solve) + "-o u.xlsx", "xlsx"));
  BOOST_TEST(!std::filesystem::exists(path("u.xlsx")));
}

BOOST_FIXTURE_TEST_CASE(a_replaced_file_keeps_its_links_and_owner, shell) {
  std::filesystem::create_hard_link(write("linked.txt", "old"), path("link.txt"));
  const bool has_other_owner = chown(write("owned.txt", "old").c_str(), 4321, 4321) == 0;
  report(std::string(small_solve) + "-o linked.txt --flux owned.txt");
  BOOST_TEST((contains(read("link.txt"), "-1.5") && read("link.txt") == read("linked.txt")));
  struct stat status {};
  BOOST_TEST((stat(path("owned.txt").c_str(), &status) == 0 && read("owned.txt") != "old"));
  BOOST_TEST((!has_other_owner || (status.st_uid == 4321 && status.st_gid == 4321)));
}

#if defined(__linux__) && !defined(HYPERCIRCLE_SANITIZED)
BOOST_FIXTURE_TEST_CASE(a_limit_on_memory_does_not_hang, shell) {
  for (const std::string kilobytes : {"150000", "250000", "400000"}) {
    const int status = run("solve grid:200x200 --rhs random --exact",
                           "unset OPENBLAS_NUM_THREADS; ulimit -v " + kilobytes + "; timeout 120");
    BOOST_TEST((status == 0 || (status == 1 && contains(read("err"), "out of memory"))),
               status << ": " << read("err"));
  }
}

BOOST_FIXTURE_TEST_CASE(one_thread_means_one, shell) {
  // The output is a pipe that fills, so the program is still there to be counted.
  const std::string wrapper =
      "unset OPENBLAS_NUM_THREADS; mkfifo pipe; f() { \"$@\" & { read -r first; "
      "grep Threads /proc/$!/status >count; cat >/dev/null; } <pipe; wait $!; }; f";
  BOOST_TEST(run("solve grid:30x30x30 --rhs random --exact --threads 1 -o pipe", wrapper) == 0);
  BOOST_TEST(read("count") == "Threads:\t1\n");
}

BOOST_FIXTURE_TEST_CASE(a_signal_ends_a_factorisation, shell) {
  for (const std::string delay : {"0.3", "0.8"}) {
    BOOST_TEST(run("solve grid:100x100x60 --rhs random --exact",
                   "timeout --preserve-status -k 60 " + delay) == 128 + SIGTERM);
  }
}
#endif

void ignore_signal(int /*number*/) {}

BOOST_AUTO_TEST_CASE(the_library_leaves_signal_handlers_alone) {
  struct sigaction mine {};
  struct sigaction before {};
  mine.sa_handler = ignore_signal;
  mine.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &mine, &before);
  std::atomic<bool> is_done{false};
  bool was_kept = true;
  std::thread watcher([&] {
    for (bool is_last = false; !is_last; std::this_thread::yield()) {
      is_last = is_done;
      struct sigaction now {};
      sigaction(SIGTERM, nullptr, &now);
      was_kept = was_kept && now.sa_handler == ignore_signal && (now.sa_flags & SA_RESTART) != 0;
    }
  });
  const hc::compact_graph g = hc::generate_graph("grid:32x32x32");
  numbers load(num_vertices(g), 0.0);
  numbers u(load);
  load.front() = 1;
  load.back() = -1;
  hc::direct_solve(g, weights(g), load.data(), u.data());
  is_done = true;
  watcher.join();
  sigaction(SIGTERM, &before, nullptr);
  BOOST_TEST((was_kept && u.front() > u.back()));
}

BOOST_AUTO_TEST_CASE(a_child_can_solve_after_its_parent) {
  const hc::compact_graph g = hc::generate_graph("grid:300x300");
  numbers load(num_vertices(g), 0.0);
  load.front() = 1;
  load.back() = -1;
  const auto solve = [&] {
    hc::solve_options options;
    options.threads = 2;
    numbers u(load.size());
    hc::solve(g, weights(g), load.data(), u.data(), options);
    return u;
  };
  const numbers in_parent = solve();
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGALRM, SIG_DFL);
    alarm(200);
    _exit(solve() == in_parent ? 0 : 1);
  }
  int status = -1;
  BOOST_TEST((waitpid(child, &status, 0) == child && status == 0));
  BOOST_TEST((solve() == in_parent));
}

BOOST_AUTO_TEST_SUITE_END()
