// Graphs as Matrix Market, GraphML and edge lists.

#include "arithmetic/floating_point.hpp"
#include "io/circuits/circuits.hpp"
#include "io/graphs/attributed_graph.hpp"
#include "io/graphs/matrix_market.hpp"
#include "io/text/known_formats.hpp"
#include "io/text/table_writer.hpp"

namespace hypercircle::detail {
namespace {

void write_matrix_market(const std::string& path, const network& net) {
  output_file out(path);
  const bool as_laplacian = net.has_leaks() || net.is_signed();
  out << "%%MatrixMarket matrix coordinate real symmetric\n"
      << (net.is_signed() ? std::string(signed_mark) + "\n" : "") << net.size() << " " << net.size()
      << " " << std::size_t{net.rows().edge_count()} + (as_laplacian ? net.size() : 0) << "\n";
  for (index i = 0; i < net.size(); ++i) {
    // With all 17 digits, a reader cannot take a small leak for rounding.
    if (as_laplacian)
      out << i + 1 << " " << i + 1 << " " << with_all_digits(net.diagonal(i)) << "\n";
    net.rows().neighbours(i, [&](index j, double weight) {
      if (j > i) out << j + 1 << " " << i + 1 << " " << (as_laplacian ? -weight : weight) << "\n";
    });
  }
  out.commit();
}

void write_graphml(const std::string& path, const network& net, const vertex_names& names) {
  output_file out(path);
  const auto declare = [&](std::string_view name, const char* place, const char* type) {
    out << "<key id=\"" << name << "\" for=\"" << place << "\" attr.name=\"" << name
        << "\" attr.type=\"" << type << "\"/>\n";
  };
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
         "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
  declare("weight", "edge", "double");
  if (net.has_leaks()) declare(leak_attribute, "node", "double");
  if (net.is_signed()) declare(signed_attribute, "graph", "boolean");
  out << "<graph edgedefault=\"undirected\">\n";
  if (net.is_signed()) out << "<data key=\"" << signed_attribute << "\">true</data>\n";
  for (index i = 0; i < net.size(); ++i) {
    out << "<node id=\"" << xml_text(names[i]) << "\">";
    if (net.has_leaks())
      out << "<data key=\"" << leak_attribute << "\">" << net.leak(i) << "</data>";
    out << "</node>\n";
  }
  net.rows().each_edge([&](index /*e*/, index i, index j, double weight) {
    out << "<edge source=\"" << xml_text(names[i]) << "\" target=\"" << xml_text(names[j])
        << R"("><data key="weight">)" << weight << "</data></edge>\n";
  });
  out << "</graph>\n</graphml>\n";
  out.commit();
}

// An isolated vertex gets a loop of weight 0, so that it is not lost.
void write_edge_list(const std::string& path, const network& net, const vertex_names& names) {
  if (net.has_leaks())
    throw input_error(path +
                      ": an edge list cannot hold the graph's leaks; write .mtx or .graphml");
  const bool declares_signs = net.is_signed() && is_one_of(extension_of(path), {".csv", ".tsv"});
  table_writer out(
      path, numbered_headings({"source", "target", "weight"}, {"signed"}, declares_signs ? 1 : 0),
      ' ');
  const auto write = [&](index /*e*/, index i, index j, double weight) {
    out.label(names[i]);
    out.label(names[j]);
    out.number(weight);
    if (declares_signs) out.label("true");
    out.end_row();
  };
  net.rows().each_edge(write);
  for (index i = 0; i < net.size(); ++i) {
    if (net.rows().degree(i) == 0) write(none, i, i, 0);
  }
  out.commit();
}

}  // namespace

void check_graph_output(const std::string& path) {
  check_extension(path, {".mtx", ".mm", ".graphml", ".xml", ".csv", ".tsv", ".edges", ".edgelist"},
                  "a graph");
}

void check_reduced_output(const std::string& path) {
  if (names_case(path)) return void(case_function_name(path));
  if (!names_netlist(path)) check_graph_output(path);
}

bool names_matrix(const std::string& path) {
  return !is_one_of(extension_of(path),
                    {".graphml", ".xml", ".csv", ".tsv", ".edges", ".edgelist"});
}

void write_network(const std::string& path, const network& net,
                   const std::vector<std::string>& names) {
  const default_rounding guard;
  check_graph_output(path);
  if (net.has_shorts()) net.magnitudes().require_plain(path + ": this format");
  if (net.translates_loads())
    throw input_error(
        path + ": a negated matrix, or one with Dirichlet rows, cannot be written as a graph");
  if (names_matrix(path) && !names.empty())
    throw input_error(path + ": Matrix Market holds no names; write .graphml or .csv");
  if (names_matrix(path)) return write_matrix_market(path, net);
  const vertex_names shown =
      names.empty() ? vertex_names(net.size())
                    : vertex_names(names.size(), [&](std::size_t i) { return names[i]; });
  if (is_one_of(extension_of(path), {".graphml", ".xml"})) return write_graphml(path, net, shown);
  write_edge_list(path, net, shown);
}

}  // namespace hypercircle::detail
