// The library's threads: every task once, failures, nesting, and a child of fork.

#include "runtime/workers.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(workers_test)
using namespace support;
using hc::detail::run_tasks;
using hc::detail::side_jobs;

bool does_each_task_once(int threads, std::size_t count) {
  std::vector<std::atomic<int>> done(count);
  run_tasks(threads, count, [&](std::size_t k) { ++done[k]; });
  return std::all_of(done.begin(), done.end(), [](const auto& times) { return times == 1; });
}

BOOST_AUTO_TEST_CASE(each_task_runs_once) {
  for (std::size_t round = 0; round < 3000; ++round)
    BOOST_REQUIRE(does_each_task_once(static_cast<int>(1 + round % 5), round % 37));
}

// Neither task can end before the other has begun. A stall may have the caller work alone for a
// while, so this has a thread, and helpers, of its own.
BOOST_AUTO_TEST_CASE(a_helper_takes_part) {
  std::atomic<int> begun{0};
  std::thread([&] {
    run_tasks(2, 2, [&](std::size_t /*k*/) {
      for (++begun; begun < 2;) std::this_thread::yield();
    });
  }).join();
  BOOST_TEST(begun == 2);
}

BOOST_AUTO_TEST_CASE(a_failure_reaches_the_caller) {
  const auto fails_at_17 = [](std::size_t k) {
    if (k == 17) throw hc::input_error("task 17");
  };
  BOOST_TEST(refuses([&] { run_tasks(3, 20, fails_at_17); }, "task 17"));
  const auto with_job = [&](side_jobs& jobs) { jobs.start([&] { fails_at_17(17); }); };
  BOOST_TEST(refuses([&] { side_jobs::run(2, with_job); }, "task 17"));
  BOOST_TEST(does_each_task_once(3, 20));
}

BOOST_AUTO_TEST_CASE(loops_and_jobs_nest) {
  for (int round = 0; round < 300; ++round) {
    std::atomic<int> right{0};
    const auto inner = [&] { right += does_each_task_once(2, 9) ? 1 : 0; };
    side_jobs::run(3, [&](side_jobs& jobs) {
      for (int job = 0; job < 4; ++job) jobs.start(inner);
      run_tasks(3, 5, [&](std::size_t /*k*/) { inner(); });
    });
    BOOST_REQUIRE(right == 9);
  }
}

// The inner scope may hold a lock that the outer job needs.
BOOST_AUTO_TEST_CASE(a_scope_that_waits_takes_no_job_of_an_outer_one) {
  for (int round = 0; round < 300; ++round) {
    const std::thread::id caller = std::this_thread::get_id();
    std::atomic<bool> is_inside{false};
    std::atomic<int> intruders{0};
    side_jobs::run(2, [&](side_jobs& outer) {
      for (int job = 0; job < 8; ++job)
        outer.start(
            [&] { intruders += is_inside && std::this_thread::get_id() == caller ? 1 : 0; });
      is_inside = true;
      side_jobs::run(2, [](side_jobs& inner) { inner.start([] {}); });
      is_inside = false;
    });
    BOOST_REQUIRE(intruders == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_child_of_fork_gets_helpers_of_its_own) {
  BOOST_TEST(does_each_task_once(2, 100));
  const pid_t child = fork();
  if (child == 0) _exit(does_each_task_once(2, 100) && does_each_task_once(4, 100) ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  BOOST_TEST(status == 0);
}

BOOST_AUTO_TEST_SUITE_END()
