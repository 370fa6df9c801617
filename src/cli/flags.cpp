#include "cli/flags.hpp"

#include <hypercircle/io/picture.hpp>

namespace hypercircle::cli {

void declare_reading(flag_group& flags) {
  arguments& a = flags.args;
  flags.choice<graph_format>("format", a.reading.format,
                             {{"mtx", graph_format::matrix_market},
                              {"metis", graph_format::metis},
                              {"dimacs", graph_format::dimacs},
                              {"edge-list", graph_format::edge_list},
                              {"graphml", graph_format::graphml},
                              {"gml", graph_format::gml},
                              {"adjacency-list", graph_format::adjacency_list},
                              {"dense", graph_format::dense}},
                             "the graph's format, where its content and name do not tell");
  flags.choice<weight_meaning>("weights", a.reading.weights,
                               {{"conductance", weight_meaning::conductance},
                                {"resistance", weight_meaning::resistance},
                                {"unit", weight_meaning::unit}},
                               "what the numbers on edges are");
  flags.all.back().store = [store = flags.all.back().store, &a](const std::string& word) {
    return a.reading.overrides_names = store(word);
  };
  flags.word("weight-attribute", "NAME", a.reading.weight_attribute,
             "the attribute or column that holds them");
  flags.word("source-column", "NAME", a.reading.source_column,
             "the heading, or the number from 1, of each edge's first end");
  flags.word("target-column", "NAME", a.reading.target_column, "and of its second");
  flags.choice<std::optional<bool>>("header", a.reading.style.has_header,
                                    {{"detect", {}}, {"yes", true}, {"no", false}},
                                    "whether an edge list's first row holds headings");
  flags.choice<std::optional<bool>>("comments", a.reading.style.has_comments,
                                    {{"detect", {}}, {"yes", true}, {"no", false}},
                                    "whether its rows that start with # or % are comments");
  flags.choice<decimal_mark>("decimal", a.reading.style.decimal,
                             {{"detect", decimal_mark::detect},
                              {"point", decimal_mark::point},
                              {"comma", decimal_mark::comma}},
                             "the decimal mark of all tables");
  flags.choice<symmetrize>(
      "symmetrize", a.reading.opposite_arcs,
      {{"sum", symmetrize::sum}, {"mean", symmetrize::mean}, {"max", symmetrize::max}},
      "how to combine a pair's two directions");
  flags.toggle("signed", a.reading.negative_weights, "accept negative weights");
  flags.input("fixed", a.fixed, "rows of a vertex and its fixed potential, or one for each load");
  flags.input("leaks", a.leaks, "rows of a vertex and its conductance to ground");
  flags.input("merge", a.merge,
              "rows of a vertex and its group; a group is shorted into one potential");
  flags.count("threads", a.threads, 1, "how many threads to use; by default all");
  flags.toggle("json", a.json, "print one JSON object");
}

void declare_picture(flag_group& flags) {
  flags.output("svg", flags.args.svg, detail::check_picture_output, "draw a picture");
  flags.input("coords", flags.args.coords,
              "x and y for each vertex; by default a layout is computed");
}

void declare_loads(flag_group& flags) {
  arguments& a = flags.args;
  const auto store = [&a](const std::string& word) {
    a.loads.push_back(word);
    a.inputs.push_back(word);
    return true;
  };
  flags.all.push_back({"rhs", "F", "the load; repeat it for several", store, "", true});
  flags.toggle("balance", a.balance, "remove the load's mean on each floating component");
  flags.toggle("exact", a.exact, "also solve accurately, and report the true error");
}

void declare_estimator(flag_group& flags) {
  reshape_options& options = flags.args.reshaping;
  flags.choice<error_estimator>("estimator", options.estimator,
                                {{"equilibrated", error_estimator::equilibrated},
                                 {"saddle", error_estimator::saddle},
                                 {"tree", error_estimator::tree}},
                                "the sharp bound, or the paper's two");
  flags.number("efficiency", options.efficiency, 1,
               "tighten until upper / lower is at most this (1.1)");
  flags.number("poincare-constant", options.poincare, 0,
               "a lower bound on it, for the paper's estimators");
}

void declare_split_disconnected(flag_group& flags) {
  flags.toggle("split-disconnected", flags.args.split_disconnected,
               "split given aggregates into their connected pieces");
}

void declare_reduced_problem(flag_group& flags) {
  flags.output("reduced-rhs", flags.args.reduced_rhs, detail::check_values_output,
               "write the loads on the reduced graph");
  flags.output("reduced-fixed", flags.args.reduced_fixed, detail::check_table_output,
               "write the fixed values on the reduced graph");
}

void declare_intervals(flag_group& flags) {
  arguments& a = flags.args;
  flags.output("bounds", a.bounds, detail::check_table_output,
               "write an interval around each vertex's exact potential, as CSV");
  flags.output("flux-bounds", a.flux_bounds, detail::check_table_output,
               "write an interval around each exact flux, as CSV");
  flags.choice<bool>("flux-rows", a.reading.keep_lines, {{"edges", false}, {"input", true}},
                     "one row of flux for each pair of neighbours, or for each line of the input");
}

void demand(const arguments& args, bool holds, const std::string& rule) {
  if (!holds) throw input_error(rule + "; see 'hypercircle " + args.command + " --help'");
}

void demand_load(const arguments& args) {
  demand(args, !args.loads.empty() || !args.fixed.empty(), "--rhs or --fixed is needed");
}

}  // namespace hypercircle::cli
