// Loops over chunks of rows, on threads and with the widest instructions that the machine has.
// The chunks are fixed and their sums are added in order, so no bit depends on the thread count.

#ifndef HYPERCIRCLE_SRC_RUNTIME_PARALLEL_HPP
#define HYPERCIRCLE_SRC_RUNTIME_PARALLEL_HPP

#include <algorithm>
#include <hypercircle/detail/runtime/arrays.hpp>
#include <vector>

#include "arithmetic/floating_point.hpp"
#include "runtime/interruption.hpp"
#include "runtime/workers.hpp"

namespace hypercircle::detail {

inline constexpr index chunk_rows = 2048;

#if defined(__x86_64__) && defined(__GNUC__) && defined(__OPTIMIZE__)
template <class Body>
__attribute__((target("avx2,fma"), flatten)) auto run_with_avx2(const Body& body, index begin,
                                                                index end) {
  return body(begin, end);
}

template <class Body>
auto run_chunk(const Body& body, index begin, index end) {
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return run_with_avx2(body, begin, end);
  return body(begin, end);
}
#else
template <class Body>
auto run_chunk(const Body& body, index begin, index end) {
  return body(begin, end);
}
#endif

inline index chunk_count(index rows) {
  return (rows + chunk_rows - 1) / chunk_rows;
}

/// Calls task(k) for k below count, in any order.
template <class Task>
void for_tasks(int threads, std::size_t count, const Task& task) {
  interruptible::check();
  if (threads > 1 && count > 1) return run_tasks(threads, count, std::cref(task));
  for (std::size_t k = 0; k < count; ++k) task(k);
}

template <class Task>
auto sum_tasks(int threads, std::size_t count, const Task& task) {
  if (count == 1) return task(0);
  std::vector<decltype(task(0))> sums(std::max<std::size_t>(count, 1));
  for_tasks(threads, count, [&](std::size_t k) { sums[k] = task(k); });
  for (std::size_t k = 1; k < count; ++k) sums[0] += sums[k];
  return sums[0];
}

template <class Body>
auto chunk_task(index begin, index end, const Body& body) {
  return [begin, end, &body](std::size_t k) {
    const index first = begin + static_cast<index>(k) * chunk_rows;
    return run_chunk(body, first, std::min(end, first + chunk_rows));
  };
}

/// Calls body(first, last) on chunks that cover the range.
template <class Body>
void for_chunks(int threads, index begin, index end, const Body& body) {
  for_tasks(end - begin > 4 * chunk_rows ? threads : 1, chunk_count(end - begin),
            chunk_task(begin, end, body));
}

/// The sum of body(first, last) over chunks that cover 0 to size.
template <class Body>
auto sum_chunks(int threads, index size, const Body& body) {
  return sum_tasks(size > 4 * chunk_rows ? threads : 1, chunk_count(size),
                   chunk_task(0, size, body));
}

}  // namespace hypercircle::detail

#endif
