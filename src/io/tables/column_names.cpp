#include "io/tables/column_names.hpp"

#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

using name_pair = std::pair<std::string_view, std::string_view>;

// "From Node", "from_node" and "FromNodeId" all become "from".
std::string without_fillers(std::string_view heading) {
  std::string plain = plain_heading(heading);
  for (const std::string_view filler : {"id", "node", "vertex", "bus", "name"}) {
    const std::size_t at = plain.find(filler);
    if (at != std::string::npos && plain.size() > filler.size()) plain.erase(at, filler.size());
  }
  return plain;
}

}  // namespace

std::string plain_heading(std::string_view heading) {
  std::string plain;
  for (const char c :
       lower_case(heading.substr(0, std::min<std::size_t>(heading.find_first_of("(["), 100)))) {
    if (is_digit(c) || (c >= 'a' && c <= 'z')) plain += c;
  }
  return plain;
}

std::optional<std::pair<std::size_t, std::size_t>> named_ends(const table_row& headings,
                                                              bool loosely) {
  table_row plain;
  for (const std::string& heading : headings)
    plain.push_back(is_number(heading) ? "" : without_fillers(heading));
  const auto among = [&](std::initializer_list<name_pair> known)
      -> std::optional<std::pair<std::size_t, std::size_t>> {
    for (const auto& [first, second] : known) {
      const auto a = std::find(plain.begin(), plain.end(), first);
      const auto b = std::find(plain.begin(), plain.end(), second);
      if (a != plain.end() && b != plain.end())
        return std::pair{a - plain.begin(), b - plain.begin()};
    }
    return {};
  };
  const auto sure = among({{"source", "target"},
                           {"from", "to"},
                           {"src", "dst"},
                           {"src", "dest"},
                           {"src", "tgt"},
                           {"source", "destination"},
                           {"origin", "destination"}});
  if (sure || !loosely) return sure;
  return among({{"u", "v"},
                {"i", "j"},
                {"1", "2"},
                {"0", "1"},
                {"a", "b"},
                {"f", "t"},
                {"s", "t"},
                {"v1", "v2"},
                {"n1", "n2"},
                {"row", "col"},
                {"start", "end"},
                {"tail", "head"},
                {"inlet", "outlet"},
                {"source", "sink"},
                {"parent", "child"},
                {"upstream", "downstream"}});
}

std::optional<std::size_t> named_vertices(const table_row& headings, bool loosely,
                                          std::size_t first) {
  for (std::size_t c = first; c < headings.size(); ++c) {
    if (is_one_of(plain_heading(headings[c]),
                  {"vertex", "node", "bus", "vertices", "nodes", "terminal", "terminals",
                   "vertexid", "nodeid", "busid", "busi"}))
      return c;
  }
  for (std::size_t c = first; loosely && c < headings.size(); ++c) {
    if (is_one_of(plain_heading(headings[c]), {"id", "name", "label", "keep"})) return c;
  }
  return {};
}

bool heads_resistances(std::string_view heading) {
  return is_one_of(plain_heading(heading), {"resistance", "resistances", "resistanceohm",
                                            "resistanceohms", "rohm", "ohm", "ohms"});
}

bool heads_weights(std::string_view heading) {
  return is_one_of(plain_heading(heading),
                   {"weight", "weights", "edgeweight", "conductance", "conductances"}) ||
         heads_resistances(heading);
}

bool heads_lengths(std::string_view heading) {
  const std::string plain = plain_heading(heading);
  for (const char* part : {"length", "distance", "reactance", "impedance", "resist", "cost",
                           "traveltime", "duration"}) {
    if (plain.find(part) != std::string::npos) return true;
  }
  // A letter, perhaps with its unit: x_pu, r_ohm_per_km.
  const std::string symbol = lower_case(heading.substr(0, heading.find_first_of("_ ([")));
  return is_one_of(symbol, {"r", "x", "z", "len", "dist", "km", "miles"}) ||
         is_one_of(plain, {"brr", "brx", "rpu", "xpu"});
}

bool heads_status(std::string_view heading) {
  return is_one_of(plain_heading(heading), {"inservice", "status", "brstatus", "active", "enabled",
                                            "outofservice", "disabled", "open", "closed"});
}

bool heads_edge_ids(std::string_view heading) {
  return is_one_of(without_fillers(heading),
                   {"id", "name", "line", "branch", "edge", "pipe", "link", "circuit", "element"});
}

bool heads_ids(std::string_view heading) {
  return heads_edge_ids(heading) || ends_with(plain_heading(heading), "id");
}

bool heads_other_data(std::string_view heading) {
  return heads_ids(heading) || heads_status(heading) || starts_with(heading, "Unnamed: ") ||
         is_one_of(without_fillers(heading), {"key", "index", "time", "timestamp", "date", "year",
                                              "label", "type", "signed"});
}

}  // namespace hypercircle::detail
