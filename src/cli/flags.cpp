#include "cli/flags.hpp"

#include <hypercircle/io/picture.hpp>

#include "problem/option_words.hpp"
#include "problem/rule_words.hpp"

namespace hypercircle::cli {

namespace {

// The numbers between the marks; nothing if any is missing.
std::vector<double> numbers_between(std::string_view text, std::string_view marks) {
  std::vector<double> found;
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find_first_of(marks, begin), text.size());
    const auto value = detail::parse_number(text.substr(begin, end - begin));
    if (!value || std::isnan(*value)) return {};
    found.push_back(*value);
  }
  return found;
}

}  // namespace

void declare_rasters(flag_group& flags) {
  read_options& reading = flags.args.reading;
  flags.choice<std::optional<unsigned>>(
      "neighbours", reading.lattice.neighbours, {{"8", 8}, {"4", 4}, {"6", 6}},
      "of a cell; 4 with --across or --along, and in space always 6");
  flags.choice("average", reading.lattice.average, detail::average_words(),
               "what an edge takes the mean of");
  const auto store_sizes = [&reading](const std::string& word) {
    return !(reading.lattice.cell_size = numbers_between(word, ",x")).empty();
  };
  flags.all.push_back({"cell-size", "A,B[,C]", "along each axis, the rows' before the columns'",
                       store_sizes, "numbers with commas between them"});
  const auto store_mark = [&reading](const std::string& word) {
    return (reading.no_data = detail::parse_number(word)).has_value();
  };
  flags.all.push_back(
      {"nodata", "X", "a value of the map that stands for no data", store_mark, "a number"});
  const auto store_class = [&reading](const std::string& word) {
    const std::size_t dots = word.find("..");
    const std::vector<double> parts = numbers_between(
        dots == std::string::npos ? word : std::string(word).replace(dots, 2, "="), "=");
    if (dots == std::string::npos)
      return parts.size() == 2 && reading.classes.emplace(parts[0], parts[1]).second;
    if (parts.size() != 3 || word.find('=') < dots || word.find("...") != std::string::npos)
      return false;
    reading.class_ranges.push_back({parts[0], parts[1], parts[2]});
    return true;
  };
  flags.all.push_back(
      {"class", "V=W",
       "give cells of value V, or from A..B, the weight W; repeat it, as others are left out",
       store_class, "VALUE=WEIGHT or LOWEST..HIGHEST=WEIGHT, once for each value", true});
  const auto store_axis = [&args = flags.args](const std::string& word) {
    const std::size_t mark = word.find('=');
    if (mark == 0 || mark == std::string::npos || mark + 1 == word.size()) return false;
    const std::string& path = args.inputs.emplace_back(word.substr(mark + 1));
    return args.reading.axis_files.emplace(word.substr(0, mark), path).second;
  };
  flags.all.push_back({"along", "AXIS=FILE", "take this raster for the edges along that axis",
                       store_axis, "AXIS=FILE, once for each axis", true});
  flags.word("across", "AXIS", flags.args.across,
             "fix the first layer along this axis, from 0, at 1 and the last at 0");
}

void declare_reading(flag_group& flags) {
  arguments& a = flags.args;
  flags.choice("format", a.reading.format, detail::format_words(),
               "the graph's format, where its content and name do not tell");
  flags.choice("weights", a.reading.weights, detail::weight_words(),
               "what the numbers on edges, or in cells, are");
  flags.all.back().store = [store = flags.all.back().store, &a](const std::string& word) {
    return a.reading.overrides_names = store(word);
  };
  flags.word("weight-attribute", "NAME", a.reading.weight_attribute,
             "the attribute or column that holds them");
  flags.word("source-column", "NAME", a.reading.source_column,
             "the heading, or the number from 1, of each edge's first end");
  flags.word("target-column", "NAME", a.reading.target_column, "and of its second");
  flags.choice<std::optional<bool>>(
      "header", a.reading.style.has_header, {{"detect", {}}, {"yes", true}, {"no", false}},
      "whether an edge list starts with headings, or a netlist with a title");
  flags.choice<std::optional<bool>>("comments", a.reading.style.has_comments,
                                    {{"detect", {}}, {"yes", true}, {"no", false}},
                                    "whether its rows that start with # or % are comments");
  flags.choice("symmetrize", a.reading.opposite_arcs, detail::symmetrize_words(),
               "how to combine a pair's two directions");
  flags.toggle("signed", a.reading.negative_weights, "accept negative weights");
  flags.word("slack", "BUS", a.reading.slack, "for a case, the bus that takes up the imbalance");
  flags.input("leaks", a.leaks, "rows of a vertex and its conductance to ground");
  flags.input("grounds", a.grounds,
              "rows of a vertex and its resistance to ground; 0 fixes it at 0");
  flags.input("merge", a.merge,
              "rows of a vertex and its group; a group is shorted into one potential");
}

void declare_common(flag_group& flags) {
  arguments& a = flags.args;
  flags.input("fixed", a.fixed, "rows of a vertex and its fixed potential, or one for each load");
  flags.choice("decimal", a.reading.style.decimal, detail::decimal_words(),
               "the decimal mark of all tables");
  flags.word("encoding", "NAME", a.reading.encoding,
             "of all text files, if that is not UTF-8: windows-1252, say, or utf-16");
  flags.choice("method", a.method, detail::method_words(),
               "solve by iterations, or through a factor, which pays for many loads");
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
  flags.input("dispatch", a.dispatch,
              "instead, for a case: a row for each bus and a column for each hour, in MW");
  flags.toggle("balance", a.balance, "remove the load's mean on each floating component");
  flags.toggle("exact", a.exact, "also solve accurately, and report the true error");
}

void declare_estimator(flag_group& flags) {
  reshape_options& options = flags.args.reshaping;
  flags.choice("estimator", options.estimator, detail::estimator_words(),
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

void declare_monitored_flows(flag_group& flags) {
  flags.output("monitored-flows", flags.args.monitored_flows, detail::check_table_output,
               "write the flow on each monitored edge, and the bound on its error");
}

void declare_reduced_problem(flag_group& flags) {
  flags.output("reduced-rhs", flags.args.reduced_rhs, detail::check_values_output,
               "write the loads on the reduced graph");
  flags.output("reduced-fixed", flags.args.reduced_fixed, detail::check_table_output,
               "write the fixed values on the reduced graph");
}

void declare_intervals(flag_group& flags) {
  arguments& a = flags.args;
  flags.output("bounds", a.bounds, detail::check_vertex_table_output,
               "write an interval around each vertex's exact potential, as CSV");
  flags.output("flux-bounds", a.flux_bounds, detail::check_table_output,
               "write an interval around each exact flux, as CSV");
  flags.choice<bool>("flux-rows", a.reading.keep_lines, {{"edges", false}, {"input", true}},
                     "one row of flux for each pair of neighbours, or for each line of the input");
  flags.all.back().store = [store = flags.all.back().store, &a](const std::string& word) {
    a.wants_edge_rows = word == "edges";
    return store(word);
  };
}

void demand(const arguments& args, bool holds, const std::string& rule) {
  if (!holds) throw input_error(rule + "; see 'hypercircle " + args.command + " --help'");
}

void demand_load(arguments& args) {
  args.needs_load = true;
}

}  // namespace hypercircle::cli
