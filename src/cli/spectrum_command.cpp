#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "problem/spectral_rules.hpp"

namespace hypercircle::cli {
namespace {

void declare_spectrum(flag_group& flags) {
  arguments& a = flags.args;
  flags.count("count", a.count, 1, "how many eigenpairs, from the smallest that is not zero");
  flags.toggle("with-zeros", a.with_zeros,
               "start from the eigenvalue 0 of each floating component");
  flags.toggle("normalized", a.normalized, "those of A x = lambda D x, with the degrees in D");
  flags.input("capacities", a.capacities, "or with these in D: rows of a vertex and its capacity");
  flags.number("tol", a.tolerance, 0,
               "the width of each interval, relative to the eigenvalue (1e-6)");
  flags.count("max-solves", a.max_solves, 1,
              "end soon after so many (for each component 2,000, and 50 for each eigenpair)");
  flags.output("output,o", a.output, detail::check_vertex_output,
               "write the eigenvectors, as columns");
  declare_picture(flags);
}

void check_spectrum(arguments& a) {
  demand(a, a.count.has_value(), "--count is needed");
  demand(a, !a.normalized || a.capacities.empty(), "give either --normalized or --capacities");
}

void draw_eigenvectors(const job& j, const eigen_result& found,
                       const std::vector<values>& vectors) {
  constexpr std::size_t most_panels = 9;
  picture content = blank_picture(j, {});
  for (std::size_t k = 0; k < vectors.size() && content.fields.size() < most_panels; ++k) {
    content.fields.push_back(
        {"Eigenvector " + std::to_string(k + 1) + ", for " + detail::to_text(found.estimates[k], 4),
         {vectors[k].begin(), vectors[k].end()}});
    content.fields.back().diverging = true;
  }
  draw_network(j.args.svg, j.net(), content);
}

void run_spectrum(job& j) {
  const arguments& args = j.args;
  const std::size_t count = args.count.value_or(1);
  detail::check_cells_for(args.output, j.names, count);
  eigen_options options;
  options.tolerance = args.tolerance.value_or(options.tolerance);
  options.normalized = args.normalized;
  options.with_zeros = args.with_zeros;
  options.capacities = j.read_capacities();
  options.max_solves = args.max_solves;
  options.threads = args.threads;
  options.method = args.method;
  detail::take_own_capacities(j.problem.file, j.net(), options, j.notes);

  std::vector<values> vectors;
  j.start_computing();
  const eigen_result found = lowest_eigenpairs(j.net(), count, options, j.solve_display(), vectors);
  j.stop_computing();
  j.result.spectrum = found;
  j.result.reached_tolerance = found.converged;
  detail::note_zero_eigenvalues(found, options, j.notes);
  if (!args.output.empty())
    detail::write_vertex_values(args.output, j.names, {vectors, {"vector"}});
  if (!args.svg.empty()) draw_eigenvectors(j, found, vectors);
}

}  // namespace

const command spectrum_command{
    "spectrum",
    "Find the smallest eigenpairs, each eigenvalue in a guaranteed interval.",
    "GRAPH --count K [--normalized | --capacities FILE] [-o FILE]",
    "grid:200x100 --count 4 --svg modes.svg",
    declare_spectrum,
    check_spectrum,
    run_spectrum};

}  // namespace hypercircle::cli
