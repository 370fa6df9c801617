#include "reduce/load_map.hpp"

#include "graph/subnetwork.hpp"

namespace hypercircle::detail {

load_map::load_map(network stated, network plain, indices kept)
    : stated_(std::move(stated)), plain_(std::move(plain)), kept_(std::move(kept)) {
  if (!kept_.empty()) {
    changed_ = subnetwork(plain_, kept_);
  } else if (plain_.has_drops()) {
    changed_ = plain_.with(plain_.graph(), plain_.conditions());
  }
}

load_map load_map::with_fixed(const values& given) const {
  const auto changed = [&](const network& before) {
    numbered_boundary conditions = before.stated_conditions();
    for (auto& [i, value] : conditions.fixed) value = given[i];
    return before.with(before.graph(), conditions);
  };
  const network plain = changed(plain_);
  return {stated_.translates_loads() ? changed(stated_) : plain, plain, kept_};
}

const values& load_map::checked_load(const values& given, bool balance, values& spare) const {
  const values& load = unchecked_load(given, spare);
  net().check_load(load, balance);
  return load;
}

const values& load_map::unchecked_load(const values& given, values& spare) const {
  plain_.require_no_drops("an answer from a load's totals");
  return load_beside_sources(given, spare);
}

const values& load_map::load_beside_sources(const values& given, values& spare) const {
  if (given.size() != stated_.size()) stated_.check_vector(given, "the load");
  const values* load = &given;
  if (stated_.translates_loads()) {
    stated_.translate_for(plain_, spare = given);
    load = &spare;
  }
  if (kept_.empty()) return *load;
  for (index i = 0, k = 0; i < plain_.size(); ++i) {
    if (k < kept_.size() && kept_[k] == i) {
      ++k;
    } else if ((*load)[i] != 0) {
      throw input_error("vertex " + plain_.name(i) +
                        " has a load, but its component had none and so has no aggregate");
    }
  }
  return spare = restricted(*load);
}

indices vertices_in_use(const network& net, const std::vector<values>& loads,
                        const std::vector<std::size_t>& listed) {
  const partition& components = net.components();
  std::vector<char> is_used(components.count);
  for (index c = 0; c < components.count; ++c) is_used[c] = net.floats(c) ? 0 : 1;
  if (std::count(is_used.begin(), is_used.end(), 1) == 0) return {};
  for (const std::size_t v : listed) {
    if (v >= net.size()) return {};  // That is refused later.
    is_used[components.of[v]] = 1;
  }
  for (const values& load : loads) {
    for (index i = 0; i < net.size(); ++i) {
      if (load[i] != 0) is_used[components.of[i]] = 1;
    }
  }
  indices used;
  if (std::count(is_used.begin(), is_used.end(), 0) == 0) return used;
  for (index i = 0; i < net.size(); ++i) {
    if (is_used[components.of[i]] != 0) used.push_back(i);
  }
  return used;
}

}  // namespace hypercircle::detail
