// Seconds, and the Markdown tables that all benchmarks print.

#ifndef HYPERCIRCLE_BENCH_TABLES_HPP
#define HYPERCIRCLE_BENCH_TABLES_HPP

#include <chrono>
#include <cmath>
#include <hypercircle/graph/error.hpp>
#include <iostream>
#include <string>
#include <vector>

namespace bench {

template <class Work>
double seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// To three significant digits.
inline std::string figure(double value) {
  return value >= 100 && value < 1e9 ? std::to_string(std::lround(value))
                                     : hypercircle::detail::to_text(value, 3);
}

inline void print_row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) std::cout << "| " << cell << ' ';
  std::cout << '|' << std::endl;
}

inline void print_heading(const std::string& title, const std::vector<std::string>& columns) {
  std::cout << '\n' << title << "\n\n";
  print_row(columns);
  print_row(std::vector<std::string>(columns.size(), "---"));
}

}  // namespace bench

#endif
