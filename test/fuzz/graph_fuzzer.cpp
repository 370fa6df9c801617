// Any bytes must give a sound graph or an input_error. The last byte chooses the options.

#include <cmath>
#include <cstdlib>
#include <hypercircle/io/graph_file.hpp>
#include <sstream>

#ifndef FUZZED_FORMAT
#define FUZZED_FORMAT detect
#endif

namespace hc = hypercircle;

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const unsigned choice = data[size - 1];
  hc::read_options options{hc::graph_format::FUZZED_FORMAT,
                           static_cast<hc::weight_meaning>(choice / 5 % 3 == 2 ? choice % 3 : 0),
                           static_cast<hc::symmetrize>(choice / 16 % 4),
                           choice > 200 ? "length" : ""};
  options.passes_unknown_cards = choice % 2 == 0;
  std::istringstream in(std::string(data, data + size - 1));
  try {
    const hc::graph_file file = hc::read_graph(in, "g", options);
    const hc::detail::graph_data& rows = hc::detail::data_of(file.graph);
    rows.each_edge([&](auto /*e*/, auto i, auto j, double weight) {
      const bool is_sound = std::isfinite(weight) &&
                            (rows.may_be_negative ? weight != 0 : weight > 0) &&
                            rows.weights.at(rows.find_arc(j, i)) == weight;
      if (!is_sound || file.names.find(file.names[i]) != i) std::abort();
    });
    hc::detail::make_network(hc::detail::numbering(file.graph), file.weight(),
                             hc::detail::signs::any);
    if (file.netlist) hc::passive_part(file);
  } catch (const hc::input_error&) {
    return 0;
  }
  return 0;
}
