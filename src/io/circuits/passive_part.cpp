// The passive part of a netlist is one graph, in which each block has components of its own, and
// its own copy of the ground and of the global nodes. So each new element belongs to one block.

#include <hypercircle/detail/solve/engine.hpp>
#include <sstream>

#include "arithmetic/floating_point.hpp"
#include "io/circuits/netlist.hpp"
#include "io/circuits/spice_scopes.hpp"

namespace hypercircle {
namespace detail {
namespace {

// Empty unless the circuit is static, and has one.
values operating_point(const graph_file* at_dc) {
  if (at_dc == nullptr || at_dc->netlist->is_beyond_dc) return {};
  solve_options options;
  options.tolerance = 1e-12;
  std::vector<values> potentials;
  try {
    engine(make_network(numbering(at_dc->graph), at_dc->weight(), signs::any), {}, false)
        .solve({{at_dc->load.begin(), at_dc->load.end()}}, potentials, options);
  } catch (const input_error&) {
    return {};
  }
  return potentials[0];
}

// With no element outside them, the one subcircuit that no other uses is the circuit.
std::size_t main_scope(const sorted_netlist& all) {
  if (all.scopes[0].passed_count + all.scopes[0].reducible_lines.size() > 0) return 0;
  std::vector<std::size_t> unused;
  for (std::size_t k = 1; k < all.scopes.size(); ++k) {
    if (all.instantiated.count(all.scopes[k].name) == 0) unused.push_back(k);
  }
  return unused.size() == 1 ? unused[0] : 0;
}

std::string unused_stem(const std::string& text) {
  const std::string plain = lower_case(text);
  std::string stem = "hc";
  for (int number = 2; plain.find(stem + "_") != std::string::npos; ++number)
    stem = "hc" + std::to_string(number);
  return stem + "_";
}

class part_maker {
 public:
  part_maker(graph_builder& builder, bool allows_negative)
      : builder_(builder),
        all_(sort_cards(builder.lines, allows_negative)),
        main_(main_scope(all_)) {
    if (all_.is_signed) builder.allowed = signs::any;
    hierarchy_.globals = all_.globals;
    std::vector<const spice_block*> blocks;
    for (spice_scope& scope : all_.scopes) {
      // A name that is defined twice has no reducible instances, so its second key is never used.
      std::string key = scope.name;
      while (hierarchy_.definitions.count(key) > 0) key += '\'';
      blocks.push_back(&(hierarchy_.definitions[scope.name = key] = std::move(scope.reducible)));
    }
    add_scope(main_, *blocks[main_]);
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      if (k != main_ && !blocks[k]->is_empty()) add_scope(k, *blocks[k]);
    }
  }

  graph_file make(const netlist& whole, const graph_file* at_dc) {
    netlist part{whole.name, {}, all_.is_signed, true, {}};
    netlist_frame& frame = part.frame.emplace();
    frame.stem = unused_stem(whole.text);
    frame.has_own_terminals = at_dc == nullptr || main_ > 0;
    part.text = without_reducible_cards(whole.text, frame.places);

    std::vector<std::string> names;
    for (index k = 0; k < joined_.nodes.size(); ++k) names.push_back(joined_.nodes.text(k));
    graph_file file = graph_of_circuit(std::move(joined_), builder_);
    const auto vertex = [&](index k) {
      return static_cast<index>(file.names.find(names[k]).value_or(0));
    };
    frame.block_of.resize(names.size());
    for (index k = 0; k < count_of(names); ++k) frame.block_of[vertex(k)] = scope_of_[k];
    const values volts = operating_point(at_dc);
    for (const index k : held_) {
      const auto known = volts.empty() ? std::nullopt : at_dc->names.find(names[k]);
      frame.held.push_back(vertex(k));
      if (k != ground_node)
        file.conditions.fixed.emplace_back(vertex(k), known ? volts[*known] : 0);
    }
    file.notes = remarks();
    file.netlist = std::make_shared<const netlist>(std::move(part));
    return file;
  }

 private:
  void add_scope(std::size_t k, const spice_block& block) {
    const spice_scope& scope = all_.scopes[k];
    const spice_block flat = flat_block(hierarchy_, block, builder_.lines);
    const std::string prefix = k == main_ ? "" : scope.name + block_mark;
    indices id;
    for (index n = 0; n < flat.nodes.size(); ++n)
      id.push_back(joined_.nodes.insert(prefix + flat.nodes.text(n)));
    scope_of_.resize(joined_.nodes.size(), static_cast<index>(k));
    std::vector<char> is_held(id.size(), 0);
    const auto hold = [&](index n) {
      if (n != none && std::exchange(is_held[n], 1) == 0) held_.push_back(id[n]);
    };
    for (const std::string& port : scope.ports) hold(flat.nodes.find(port));
    for (index n = 0; n < count_of(id); ++n) {
      const std::string name = flat.nodes.text(n);
      const std::string last = name.substr(name.rfind('.') + 1);
      if (scope.mentioned.count(name) + all_.globals.count(name) > 0 ||
          (k > 0 && all_.mentioned_within.count(last) > 0))
        hold(n);
    }
    hold(ground_node);
    // Capacitors and currents go to the one true ground.
    for (spice_element e : flat.elements) {
      for (index* end : {&e.from, &e.to})
        *end = *end == ground_node && (e.kind == 'c' || e.kind == 'i') ? ground_node : id[*end];
      joined_.elements.push_back(e);
    }
  }

  // Comments between a card and its continuation stay. New cards go where the first old one was.
  std::string without_reducible_cards(std::string_view text,
                                      std::vector<std::size_t>& places) const {
    indices owner(static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) + 2, none);
    for (index k = 0; k < count_of(all_.scopes); ++k) {
      for (const auto& [first, last] : all_.scopes[k].reducible_lines)
        std::fill_n(&owner[first], last + 1 - first, k);
    }
    std::string rest;
    places.assign(all_.scopes.size(), std::string::npos);
    for (std::size_t number = 1; !text.empty(); ++number) {
      const std::string_view line = take_line(text);
      if (owner[number] == none || starts_with(trim(line), "*")) {
        rest.append(line).push_back('\n');
      } else {
        places[owner[number]] = std::min(places[owner[number]], rest.size());
      }
    }
    for (std::size_t& place : places) place = std::min(place, rest.size());
    return rest;
  }

  notes remarks() const {
    std::size_t passed = 0;
    for (const spice_scope& scope : all_.scopes) passed += scope.passed_count;
    notes said;
    const auto say = [&](note_code code, const std::string& text) {
      said.push_back({code, builder_.lines.name() + ": " + text});
    };
    if (passed > 0)
      say(note_code::confirmed, counted(passed, "element passes", "elements pass") +
                                    " through as written, and all nodes of those are kept");
    if (all_.includes_files && !all_.scopes[0].reducible_lines.empty())
      say(note_code::assumed,
          "the files that it includes were not read; list any node that they use as a terminal");
    return said;
  }

  graph_builder& builder_;
  sorted_netlist all_;
  std::size_t main_;
  spice_hierarchy hierarchy_;
  spice_block joined_;
  indices scope_of_;  // each of its nodes
  indices held_;
};

}  // namespace

graph_file read_passive_part(const netlist& whole, const graph_file* at_dc,
                             const read_options& options) {
  std::istringstream text(whole.text);
  line_reader lines(text, whole.name);
  graph_builder builder(lines, options);
  return part_maker(builder, whole.is_signed).make(whole, at_dc);
}

}  // namespace detail

graph_file passive_part(const graph_file& netlist) {
  const detail::default_rounding guard;
  if (!netlist.netlist) throw input_error("only a SPICE netlist has a passive part");
  if (detail::is_passive_part(netlist)) return netlist;
  read_options options;
  options.keep_coordinates = !netlist.coordinates.empty();
  return detail::read_passive_part(*netlist.netlist, &netlist, options);
}

}  // namespace hypercircle
