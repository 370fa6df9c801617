// A user's graph type with nothing but VertexListGraph and IncidenceGraph.

#ifndef HYPERCIRCLE_TEST_SUPPORT_TOWN_PLAN_HPP
#define HYPERCIRCLE_TEST_SUPPORT_TOWN_PLAN_HPP

#include <boost/graph/graph_traits.hpp>
#include <map>
#include <vector>

namespace town {

struct crossing {
  int number = 0;
  bool operator==(crossing other) const { return number == other.number; }
  bool operator!=(crossing other) const { return number != other.number; }
  bool operator<(crossing other) const { return number > other.number; }
};
using street = std::pair<crossing, crossing>;

struct plan {
  using vertex_descriptor = crossing;
  using edge_descriptor = street;
  using directed_category = boost::undirected_tag;
  using edge_parallel_category = boost::allow_parallel_edge_tag;
  struct traversal_category : boost::vertex_list_graph_tag, boost::incidence_graph_tag {};
  using vertex_iterator = std::vector<crossing>::const_iterator;
  using out_edge_iterator = std::vector<street>::const_iterator;
  using vertices_size_type = std::size_t;
  using degree_size_type = std::size_t;

  std::vector<crossing> crossings;
  std::map<crossing, std::vector<street>> streets;
};

inline auto vertices(const plan& p) {
  return std::make_pair(p.crossings.begin(), p.crossings.end());
}
inline std::size_t num_vertices(const plan& p) {
  return p.crossings.size();
}
inline auto out_edges(crossing c, const plan& p) {
  return std::make_pair(p.streets.at(c).begin(), p.streets.at(c).end());
}
inline std::size_t out_degree(crossing c, const plan& p) {
  return p.streets.at(c).size();
}
inline crossing source(const street& s, const plan& /*p*/) {
  return s.first;
}
inline crossing target(const street& s, const plan& /*p*/) {
  return s.second;
}

}  // namespace town

#endif
