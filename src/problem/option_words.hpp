// The words for each choice among options, which the programs and the Python package share.

#ifndef HYPERCIRCLE_SRC_PROBLEM_OPTION_WORDS_HPP
#define HYPERCIRCLE_SRC_PROBLEM_OPTION_WORDS_HPP

#include <hypercircle/io/graph_file.hpp>

namespace hypercircle::detail {

template <class Value>
using words = std::vector<std::pair<std::string, Value>>;

inline words<graph_format> format_words() {
  return {{"mtx", graph_format::matrix_market},
          {"metis", graph_format::metis},
          {"dimacs", graph_format::dimacs},
          {"edge-list", graph_format::edge_list},
          {"graphml", graph_format::graphml},
          {"gml", graph_format::gml},
          {"adjacency-list", graph_format::adjacency_list},
          {"dense", graph_format::dense},
          {"asc", graph_format::esri_ascii},
          {"tiff", graph_format::tiff},
          {"npy", graph_format::npy},
          {"matpower", graph_format::matpower},
          {"spice", graph_format::spice}};
}

inline words<weight_meaning> weight_words() {
  return {{"conductance", weight_meaning::conductance},
          {"resistance", weight_meaning::resistance},
          {"unit", weight_meaning::unit}};
}

inline words<symmetrize> symmetrize_words() {
  return {{"sum", symmetrize::sum}, {"mean", symmetrize::mean}, {"max", symmetrize::max}};
}

inline words<std::optional<cell_average>> average_words() {
  return {{"conductance", cell_average::conductance}, {"resistance", cell_average::resistance}};
}

inline words<decimal_mark> decimal_words() {
  return {{"detect", decimal_mark::detect},
          {"point", decimal_mark::point},
          {"comma", decimal_mark::comma}};
}

}  // namespace hypercircle::detail

#endif
