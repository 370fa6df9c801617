#include "cli/text_report.hpp"

#include <cmath>
#include <ostream>

namespace hypercircle::cli {
namespace {

std::string flux_unit(const report& r) {
  return r.units.flux.empty() ? "" : " " + r.units.flux;
}

std::string loads_phrase(const report& r) {
  return r.loads.size() > 1 ? " for " + how_many(r.loads.size(), "load") : "";
}

void judge_vertex_errors(const report& r, verdict& said) {
  std::optional<double> largest = r.potential_error;
  for (const load_report& load : r.loads) largest = std::max(largest, load.max_error);
  if (largest && *largest < HUGE_VAL)
    said.guaranteed.push_back("No potential is off by more than " + above(*largest, 2) +
                              potential_unit(r) + ".");
  if (const std::optional<double> current = std::max(r.current_error, r.max_current_error))
    said.guaranteed.push_back("No current is off by more than " + above(*current, 2) +
                              flux_unit(r) + ".");
}

void judge_solve(const arguments& args, const report& r, verdict& said) {
  said.made.push_back("Solved for the potentials on " + graph_phrase(r) + loads_phrase(r) + ".");
  said.guaranteed.push_back("The potentials are " + error_phrase(r) + ".");
  judge_vertex_errors(r, said);
  if (const auto& solved = r.loads[0].solved; r.conductance) {
    said.guaranteed.push_back("The conductance is " + between(*r.conductance, 12) + ".");
  } else if (r.loads.size() == 1 && solved) {
    said.guaranteed.push_back("The dissipated energy is " + between(solved->energy, 12) + ".");
  }
  if (args.outputs.empty())
    said.advice.emplace_back(
        "No file was written. Add -o FILE to keep the potentials, or -o - to print them.");
}

void judge_certificate(const arguments& args, const report& r, verdict& said) {
  said.made.push_back(
      (args.solution.empty() ? "Checked the Galerkin solution on " : "Checked your solution on ") +
      graph_phrase(r) + loads_phrase(r) + ".");
  std::vector<std::string>& list = r.covers_rounding ? said.guaranteed : said.measured;
  const error_bounds& worst = r.worst().bounds;
  list.push_back("It is " + error_phrase(r) +
                 (r.covers_rounding ? "." : ", by the paper's bound, which leaves out rounding."));
  if (worst.upper < HUGE_VAL)
    list.push_back("In that norm, the error itself is " + between({worst.lower, worst.upper}, 4) +
                   ".");
  judge_vertex_errors(r, said);
}

void judge_aggregates(const report& r, verdict& said) {
  said.made.push_back("Grouped " + graph_phrase(r) + " into " +
                      how_many(r.aggregates.value_or(0), "aggregate") + ".");
  if (r.loads.empty()) return;
  (r.covers_rounding ? said.guaranteed : said.measured)
      .push_back("The best potential that is constant on each aggregate is " + error_phrase(r) +
                 ".");
  std::optional<double> misfit;
  for (const load_report& load : r.loads) misfit = std::max(misfit, load.misfit);
  if (misfit)
    said.measured.push_back("The reduced graph misses the aggregates' mean potentials by " +
                            percent_near(*misfit) + ".");
  if (r.worst().bounds.relative_upper > 0.25)
    said.advice.emplace_back(
        "Such a potential has no slope inside an aggregate, so a large error is usual. For a small "
        "graph that answers loads, use reduce.");
}

void judge_resistances(const arguments& args, const report& r, verdict& said) {
  said.made.push_back("Found " +
                      (r.resistances ? "all resistances" : how_many(r.pairs.size(), "resistance")) +
                      " on " + graph_phrase(r) + ".");
  if (r.resistances) {
    said.guaranteed.push_back("Each is known to within " +
                              percent_above(r.resistances->largest_width) + ".");
    if (args.outputs.empty())
      said.advice.emplace_back("No file was written. Add -o FILE to keep the resistances.");
  }
  if (r.kirchhoff)
    said.guaranteed.push_back("The Kirchhoff index is " + between(*r.kirchhoff, 12) + ".");
  double widest = 0;
  for (const auto& [source, target, x] : r.pairs) {
    if (x.lower != x.upper)
      widest =
          std::max(widest, (x.upper - x.lower) / std::min(std::abs(x.lower), std::abs(x.upper)));
    if (r.pairs_are_written) continue;
    std::string& line = said.guaranteed.emplace_back("The resistance from ");
    line.append(source).append(" to ").append(target).append(" is ");
    line += x.lower == HUGE_VAL ? "infinite, since no path joins them."
                                : between(x, 12) + (r.units.potential == "V" ? " ohms." : ".");
  }
  if (r.pairs_are_written)
    said.guaranteed.push_back("Each is known to within " + percent_above(widest) + ".");
  judge_vertex_errors(r, said);
}

void judge_spectrum(const report& r, const eigen_result& found, verdict& said) {
  said.made.push_back("Found " + how_many(found.eigenvalues.size(), "eigenpair") + " of " +
                      graph_phrase(r) + ".");
  std::size_t k = 0;
  for (const interval& x : found.eigenvalues)
    said.guaranteed.push_back("Eigenvalue " + std::to_string(++k) + " is " +
                              (x.upper == 0 ? "0" : between(x, 10)) + ".");
  if (found.complete) said.guaranteed.emplace_back("No lower one is missing.");
  if (const double angle = *std::max_element(found.angles_upper.begin(), found.angles_upper.end());
      angle < 1)
    said.guaranteed.push_back("No vector is off by more than " + above(angle, 2) + " radians.");
  if (!found.complete)
    said.advice.emplace_back(
        "It is not proved that no lower eigenvalue is missing. That takes a factor; see --method "
        "direct.");
  if (found.zero_eigenvalues > 0 && found.eigenvalues[0].upper > 0)
    said.advice.push_back("This leaves out " + how_many(found.zero_eigenvalues, "eigenvalue") +
                          " of zero; see --with-zeros.");
}

void add_true_error(const report& r, verdict& said) {
  std::optional<double> worst;
  for (const load_report& load : r.loads) {
    if (load.true_error)
      worst =
          std::max(worst.value_or(0), *load.true_error > 0 ? *load.true_error / load.true_norm : 0);
  }
  if (worst)
    said.measured.push_back("The true error in the energy norm is " + percent_near(*worst) + ".");
}

verdict verdict_on(const arguments& args, const report& r) {
  verdict said;
  if (r.reduced) {
    judge_reduction(args, r, *r.reduced, said);
  } else if (r.spectrum) {
    judge_spectrum(r, *r.spectrum, said);
  } else if (args.command == "solve") {
    judge_solve(args, r, said);
  } else if (args.command == "certify") {
    judge_certificate(args, r, said);
  } else if (args.command == "resistance") {
    judge_resistances(args, r, said);
  } else if (r.aggregates) {
    judge_aggregates(r, said);
  } else {
    said.made.push_back("The graph has " + graph_phrase(r) + ", in " +
                        how_many(r.components, "component") + ".");
    if (r.poincare)
      said.guaranteed.push_back("Its Poincare constant is at least " + below(*r.poincare, 7) + ".");
  }
  add_true_error(r, said);
  return said;
}

}  // namespace

std::string graph_phrase(const report& r) {
  return how_many(r.vertices, "vertex", "vertices") + " and " + how_many(r.edges, "edge");
}

std::string error_phrase(const report& r) {
  const error_bounds& worst = r.worst().bounds;
  if (worst.relative_upper < HUGE_VAL)
    return "within " + percent_above(worst.relative_upper) + " in the energy norm";
  return worst.upper < HUGE_VAL ? "within " + above(worst.upper, 4) +
                                      " in the energy norm, which may be more than 100%"
                                : "without a bound on the error";
}

std::string potential_unit(const report& r) {
  return r.units.potential.empty()    ? ""
         : r.units.potential == "rad" ? " radians"
                                      : " " + r.units.potential;
}

void print_text(std::ostream& out, const arguments& args, const report& r) {
  const verdict said = verdict_on(args, r);
  for (const std::string& line : said.made) out << line << '\n';
  for (const auto& [heading, lines] : {std::pair{"Guaranteed:", &said.guaranteed},
                                       {"Measured, but not guaranteed:", &said.measured}}) {
    if (!lines->empty()) out << heading << '\n';
    for (const std::string& line : *lines) out << "  " << line << '\n';
  }
  const std::size_t count = args.outputs.size();
  for (std::size_t k = 0; k < count; ++k) {
    out << (k == 0           ? "Wrote "
            : k + 1 == count ? " and "
                             : ", ")
        << (args.outputs[k] == "-" ? "to standard output" : args.outputs[k])
        << (k + 1 == count ? ".\n" : "");
  }
  for (const std::string& line : said.advice) out << line << '\n';
}

}  // namespace hypercircle::cli
