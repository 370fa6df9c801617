// Any bytes must give a model that can be used, or an error. Each input is read as it is, and then
// with its length and its checksum mended, which takes it past those two checks.

#include <sstream>

#include "io/models/model_file.hpp"

namespace hc = hypercircle;

namespace {

void read_and_use(const std::string& bytes) {
  std::istringstream in(bytes);
  try {
    const auto [source, found] = hc::detail::read_model(in, "m", {{}, true});
    hc::detail::values load(source.names.size(), 0.0);
    load.back() = 1;
    answer_load(*found.answers, load, true);
    field_of_load(*found.answers, load, true, 0.1, {});
    if (source.power_case) write_reduced_network("fuzzed.m", found, source, {});
  } catch (const hc::error&) {
    return;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string given(data, data + size);
  read_and_use(given);
  const std::size_t start = given.find('\n') + 1 + sizeof(std::uint64_t);
  if (start + sizeof(std::uint64_t) > size) return 0;
  std::string mended;
  hc::detail::send_archive([&](std::string_view bytes) { mended += bytes; },
                           [&](hc::detail::archive_writer& out) {
                             for (std::size_t k = start; k + sizeof(std::uint64_t) < size; ++k)
                               out(given[k]);
                           });
  read_and_use(mended);
  return 0;
}
