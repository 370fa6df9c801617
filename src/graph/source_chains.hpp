// The walk along chains of voltage sources, which netlists and networks share.

#ifndef HYPERCIRCLE_SRC_GRAPH_SOURCE_CHAINS_HPP
#define HYPERCIRCLE_SRC_GRAPH_SOURCE_CHAINS_HPP

#include <hypercircle/detail/graph/assembly.hpp>
#include <map>

namespace hypercircle::detail {

class source_chains {
 public:
  /// A source's weight is the potential of its first end less that of its second.
  explicit source_chains(arc_list sources)
      : sources_(std::move(sources)), is_taken_(sources_.size(), 0) {
    for (index k = 0; k < count_of(sources_); ++k) {
      for (const index end : {sources_[k].from, sources_[k].to}) at_vertex_.emplace(end, k);
    }
  }

  /// Calls take(k, step), breadth first, for each source that no walk has taken yet. The step is
  /// source k, turned to lead away from the root.
  template <class Take>
  void walk(index root, const Take& take) {
    indices reached{root};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (auto [entry, end] = at_vertex_.equal_range(reached[next]); entry != end; ++entry) {
        if (std::exchange(is_taken_[entry->second], 1) != 0) continue;
        const arc& e = sources_[entry->second];
        const arc step = e.from == entry->first ? e : arc{e.to, e.from, -e.weight};
        reached.push_back(step.to);
        take(entry->second, step);
      }
    }
  }

 private:
  arc_list sources_;
  std::vector<char> is_taken_;
  std::multimap<index, index> at_vertex_;
};

}  // namespace hypercircle::detail

#endif
