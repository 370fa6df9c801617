#include "cli/intervals.hpp"

#include "arithmetic/rounding.hpp"
#include "cli/outputs.hpp"
#include "io/text/output_file.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::cli {

interval_files::interval_files(job& j) : j_(j) {
  if (!j.args.flux.empty() || !j.args.flux_bounds.empty())
    lines_ = lines_of(j.problem.file, j.net());
  detail::check_cells_for(j.args.bounds, j.names, 2 * j.loads.size());
}

void interval_files::add(const values& potential, double tolerance, bool is_answer) {
  const std::size_t k = count_++;
  if (j_.args.bounds.empty() && j_.args.flux.empty() && j_.args.flux_bounds.empty()) return;
  const detail::engine& engine = j_.engine_for(k);
  if (!j_.args.bounds.empty()) {
    values lower;
    values upper;
    const auto [found, is_narrow] =
        engine.enclose(j_.loads[k], potential, {tolerance, true}, lower, upper);
    if (!is_narrow && !is_answer)
      j_.notes.push_back(
          {note_code::imprecise, "rounding keeps the potentials' intervals wider than usual"});
    std::optional<double>& error = j_.result.loads[k].max_error;
    error = std::min(found, error.value_or(found));
    for (std::size_t i = 0; is_answer && i < potential.size(); ++i) {
      lower[i] = std::clamp(lower[i], detail::just_below(potential[i] - *error), potential[i]);
      upper[i] = std::clamp(upper[i], potential[i], detail::just_above(potential[i] + *error));
    }
    bounds_.push_back(std::move(lower));
    bounds_.push_back(std::move(upper));
  }
  if (j_.args.flux.empty() && j_.args.flux_bounds.empty()) return;
  detail::line_fluxes found;
  if (!engine.enclose_flux(j_.loads[k], potential, lines_, {tolerance, true}, found).converged) {
    if (j_.args.flux_bounds.empty()) {
      j_.miss(
          "the fluxes are not confirmed to the tolerance; --flux-bounds writes their intervals");
    } else {
      j_.notes.push_back(
          {note_code::imprecise, "rounding keeps the fluxes' intervals wider than the tolerance"});
    }
  }
  if (j_.problem.has_own_load()) add_flux_offsets(j_.problem.file, found);
  const auto open =
      std::count_if(found.value.begin(), found.value.end(), [](double x) { return std::isnan(x); });
  if (k == 0 && open > 0) {
    j_.notes.push_back(
        {note_code::imprecise,
         "the flux is undetermined on " + detail::counted(static_cast<std::size_t>(open), "short") +
             ", where shorts form a loop; it is written as nan, between -inf and inf"});
  }
  fluxes_.push_back(std::move(found.value));
  flux_bounds_.push_back(std::move(found.lower));
  flux_bounds_.push_back(std::move(found.upper));
}

void interval_files::write() const {
  const arguments& args = j_.args;
  if (!args.flux.empty()) write_fluxes(j_, args.flux, lines_, {fluxes_, {"flux"}});
  if (!args.flux_bounds.empty())
    write_fluxes(j_, args.flux_bounds, lines_, {flux_bounds_, {"lower", "upper"}, true});
  if (!args.bounds.empty())
    detail::write_vertex_values(args.bounds, j_.names, {bounds_, {"lower", "upper"}, true});
}

}  // namespace hypercircle::cli
