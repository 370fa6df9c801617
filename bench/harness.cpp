#include "harness.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <iostream>
#include <regex>

#include "../test/support/shuffling.hpp"
#include "families.hpp"
#include "runtime/workers.hpp"

namespace bench {

namespace {

outcome run_in_child(const std::function<numbers()>& work, unsigned limit_seconds) {
  std::array<int, 2> channel{};
  std::cout.flush();
  const pid_t child = pipe(channel.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::runtime_error("cannot start a process");
  if (child == 0) {
    alarm(limit_seconds);
    try {
      const numbers figures = work();
      _exit(write(channel[1], figures.data(), figures.size() * sizeof(double)) < 0 ? 1 : 0);
    } catch (const std::exception& e) {
      std::cerr << e.what() << '\n';
      _exit(1);
    }
  }
  close(channel[1]);
  outcome result;
  for (double x = 0; read(channel[0], &x, sizeof x) == sizeof x;) result.figures.push_back(x);
  close(channel[0]);
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  result.peak_bytes = 1024.0 * static_cast<double>(usage.ru_maxrss);
  if (status != 0)
    result.failure = WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM
                         ? "over " + std::to_string(limit_seconds)
                         : "failed";
  return result;
}

}  // namespace

outcome run_apart(const std::function<numbers()>& work, unsigned limit_seconds) {
  run_in_child(
      [] { return numbers{hc::detail::values(warmed_bytes / sizeof(double), 1.0).back()}; }, 600);
  return run_in_child(work, limit_seconds);
}

std::vector<outcome> medians(const std::vector<std::function<numbers()>>& works, int rounds,
                             unsigned limit_seconds) {
  std::vector<std::vector<outcome>> runs(works.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t w = 0; w < works.size(); ++w) {
      if (round == 0 || (runs[w].back().failure.empty() && runs[w].back().figures[0] <= 5))
        runs[w].push_back(run_apart(works[w], limit_seconds));
    }
  }
  std::vector<outcome> results;
  for (const std::vector<outcome>& repeats : runs) {
    outcome& result = results.emplace_back(repeats.back());
    for (std::size_t f = 0; f < result.figures.size(); ++f) {
      numbers all;
      for (const outcome& run : repeats) all.push_back(run.figures[f]);
      std::sort(all.begin(), all.end());
      result.figures[f] = all[all.size() / 2];
    }
  }
  return results;
}

busy_cores::busy_cores() {
  const pid_t parent = getpid();
  for (int core = 0; core < hc::detail::usable_threads(0); ++core) {
    const pid_t child = fork();
    if (child > 0) children_.push_back(child);
    if (child != 0) continue;
    while (getppid() == parent) {
    }
    _exit(0);
  }
}

busy_cores::~busy_cores() {
  for (const pid_t child : children_) {
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
  }
}

numbers run_program(const std::string& arguments, const char* program) {
  FILE* output =
      popen((std::string("'") + program + "' " + arguments + " --threads 1 --json").c_str(), "r");
  std::string text;
  for (int c = 0; output != nullptr && (c = std::fgetc(output)) != EOF;)
    text += static_cast<char>(c);
  if (output == nullptr || pclose(output) != 0)
    throw std::runtime_error("the program failed on: " + arguments);
  const auto value = [&](const std::string& key) {
    return std::stod(text.substr(text.rfind(key) + key.size()));
  };
  return {value("\"read\":"), value("\"compute\":")};
}

std::string data_file(const std::string& name) {
  const char* folder = std::getenv("HYPERCIRCLE_DATA_DIR");
  std::string path = folder == nullptr ? "" : std::string(folder) + "/" + name;
  if (std::filesystem::exists(path)) return path;
  std::cerr << "skipped " << name << ", which is not in HYPERCIRCLE_DATA_DIR\n";
  return "";
}

std::vector<std::string> speed_graphs() {
  return chosen_graphs({"grid:1000x1000",
                        "grid:1000x1000,anisotropy=1e-3",
                        "grid:1000x1000,decades=8",
                        "grid:20x25000",
                        "grid:100x100x100",
                        "grid:60x60x60,decades=4",
                        "shuffled grid:700x700",
                        "wave.graph.bz2",
                        "shuffled wave.graph.bz2",
                        "ford2.mtx",
                        "wing.graph",
                        "spe10",
                        "pores",
                        "habitat",
                        "picture",
                        "neighbours",
                        "interior point",
                        "roads",
                        "tree:1000000",
                        "powerlaw:250000",
                        "cliques",
                        "expander",
                        "expanders on a grid"});
}

std::vector<std::string> chosen_graphs(std::vector<std::string> all) {
  const char* const chosen = std::getenv("HYPERCIRCLE_GRAPHS");
  if (chosen == nullptr) return all;
  const std::regex pattern(chosen);
  all.erase(
      std::remove_if(all.begin(), all.end(),
                     [&](const std::string& name) { return !std::regex_search(name, pattern); }),
      all.end());
  return all;
}

instance::instance(const std::string& source) : name(source.substr(source.rfind('/') + 1)) {
  if (!hc::detail::names_generator(source)) name = name.substr(0, name.find('.'));
  const std::string shuffling = "shuffled ";
  if (source.rfind(shuffling, 0) == 0) {
    graph = support::shuffled(instance(source.substr(shuffling.size())).graph);
  } else if (const auto made = family_graph(source)) {
    graph = *made;
  } else if (hc::detail::names_generator(source)) {
    graph = hc::generate_graph(source);
  } else if (const std::string path = data_file("graphs/" + source); !path.empty()) {
    hc::read_options options;
    if (source.find("/grids/") == std::string::npos) {
      options.opposite_arcs = hc::symmetrize::mean;
      options.overrides_names = true;  // A road's length serves as a conductance.
    }
    graph = hc::read_graph(path, options).graph;
  }
  load = random_load();
}

numbers instance::random_load(std::uint64_t seed) const {
  const auto noise = hc::detail::smoothed_noise(hc::detail::network(graph).magnitudes(), 0, seed);
  return {noise.begin(), noise.end()};
}

}  // namespace bench
