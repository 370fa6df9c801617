// Files pass through the first rank in pieces of a bounded size, so that compressed files and pipes
// work as they do in the serial program, and no rank holds more than its subdomain.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_SCATTERING_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_SCATTERING_HPP

#include <optional>

#include "io/rasters/raster_formats.hpp"
#include "petsc/communicator.hpp"

namespace hypercircle::cli {

using detail::communicator;
using detail::index;
using detail::indices;
using detail::none;
using detail::ownership;
using detail::values;

inline constexpr std::size_t scattered_at_once = std::size_t{1} << 18;

/// The first rank calls produce(put), where put(rank, item) sends an item. That rank then calls
/// consume(item), in the same order. A failure of either is thrown on all ranks.
template <class Item, class Produce, class Consume>
void scatter(const communicator& ranks, const Produce& produce, const Consume& consume) {
  std::vector<std::vector<Item>> outbox(ranks.size());
  const auto send = [&](bool is_last) {
    ranks.agree();
    is_last = ranks.from_first(is_last);
    for (const Item& item : ranks.deliver(outbox)) consume(item);
    return is_last;
  };
  ranks.together([&] {
    std::size_t count = 0;
    if (ranks.rank() == 0) {
      produce([&](std::size_t rank, const Item& item) {
        outbox[rank].push_back(item);
        if (++count % scattered_at_once == 0) send(false);
      });
    }
    while (!send(true)) {
    }
  });
}

/// Every rank gets the first one's result, or its failure.
template <class Work>
auto on_first(const communicator& ranks, const Work& work) {
  decltype(work()) result{};
  ranks.together([&] {
    if (ranks.rank() == 0) result = work();
  });
  return ranks.from_first(result);
}

enum class input_kind { other, matrix_market, npy, petsc_matrix, petsc_vector };

inline constexpr std::int64_t petsc_matrix_mark = 1211216;
inline constexpr std::int64_t petsc_vector_mark = 1211214;

/// Open on the first rank only, which alone may call the members but for `kind` and `path`.
class scattered_file {
 public:
  scattered_file(const communicator& ranks, const std::string& name, const std::string& encoding);

  input_kind kind() const { return kind_; }
  detail::line_reader& lines() { return *lines_; }

  /// For binary files. They throw input_error if the file is too short.
  detail::npy_header npy_header();
  double number(const detail::sample_type& type);
  std::int64_t petsc_integer() { return static_cast<std::int64_t>(number(integer_)); }
  double petsc_real() { return number({detail::sample_type::family::real, 8, true}); }
  bool is_at_end() { return !has_bytes(1); }

  [[noreturn]] void fail(const std::string& cause,
                         error_code code = error_code::malformed_file) const {
    throw input_error(path + ": " + cause, code);
  }

  const std::string path;

 private:
  input_kind detect();
  bool has_bytes(std::size_t count);

  std::shared_ptr<std::istream> stream_;
  std::optional<detail::line_reader> lines_;
  std::string bytes_;
  std::size_t taken_ = 0;
  detail::sample_type integer_{detail::sample_type::family::signed_whole, 4, true};
  input_kind kind_;  // last, since finding it uses the others
};

/// Calls visit(place, value) for an array's numbers in the file's order. The place counts with the
/// last axis fastest.
void each_npy_value(scattered_file& file, const detail::npy_header& header,
                    const std::function<void(std::size_t, double)>& visit);

}  // namespace hypercircle::cli

#endif
