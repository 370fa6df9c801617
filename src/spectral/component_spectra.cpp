// If each of some eigenvalues has an interval, the k-th smallest of them lies between the k-th
// smallest lower end and the k-th smallest upper end.

#include "spectral/component_spectra.hpp"

#include "graph/subnetwork.hpp"
#include "spectral/completeness.hpp"

namespace hypercircle::detail {
namespace {

// Refers to its arguments.
class spectrum_joiner {
 public:
  spectrum_joiner(const pencil& whole, index wanted, const eigen_options& options,
                  const spectral_visitor& visitor)
      : whole_(whole),
        components_(whole.net),
        wanted_(wanted),
        options_(options),
        visitor_(visitor) {
    limits_.tolerance = options.tolerance;
    limits_.threads = options.threads;
    limits_.method = options.method;
  }

  // Large components tend to have the lowest eigenvalues, and so come first.
  joined_spectrum run() {
    const network& net = whole_.net;
    indices order = singletons(net.components().count).of;
    std::stable_sort(order.begin(), order.end(), [&](index a, index b) {
      return net.component_size(a) > net.component_size(b);
    });
    for (const index c : order) {
      if (order.size() == 1) {
        search(whole_, c);
      } else if (net.component_size(c) > 1 || !net.floats(c)) {
        search(pencil_of(c), c);
      }
    }
    for (std::size_t k = 0; k < wanted_; ++k) {
      joined_.bounds.push_back({std::min(lowers_[k], least_unsearched_), uppers_[k]});
      joined_.modes.push_back(on_the_whole(std::move(lowest_[k])));
    }
    return std::move(joined_);
  }

 private:
  pencil pencil_of(index component) const {
    values masses;
    for (const index i : components_.vertices(component)) masses.push_back(whole_.masses[i]);
    return {components_[component], std::move(masses)};
  }

  component_mode on_the_whole(component_mode own) const {
    values vector(whole_.net.size(), 0.0);
    const indices vertices = components_.vertices(own.component);
    for (std::size_t k = 0; k < vertices.size(); ++k) vector[vertices[k]] = own.vector[k];
    own.vector = std::move(vector);
    return own;
  }

  // Once the work is to end, a component is searched only if too few modes are known, and briefly.
  void search(const pencil& part, index component) {
    const bool has_enough = lowest_.size() == wanted_;
    if (part.dimension == 0) return;
    if (must_end_ && has_enough) {
      joined_.is_complete = false;
      joined_.is_stopped = true;
      return;
    }
    if (options_.max_solves || must_end_)
      limits_.max_solves = must_end_ ? 0 : options_.max_solves.value_or(0) - joined_.solves;
    const spectral_visitor counting = [&](const spectral_progress& now) {
      must_end_ = must_end_ || (visitor_ && !visitor_({joined_.solves + now.solves, 0}));
      return !must_end_;
    };
    const index count = std::min(wanted_, part.dimension);
    mode_search own(part, count, limits_, counting);
    if (has_enough && is_proved_higher(part, own)) return;

    const enclosed_spectrum found = complete_spectrum(part, own, count, options_.tolerance);
    joined_.is_complete = joined_.is_complete && found.is_complete;
    joined_.is_stopped = joined_.is_stopped || (own.is_stopped() && !found.is_complete);
    joined_.solves += own.solves();
    must_end_ = must_end_ || (options_.max_solves && joined_.solves >= *options_.max_solves);
    for (index k = 0; k < count; ++k) {
      lowest_.push_back({own.modes()[k], component, found.gap_around(k)});
      lowers_.push_back(found.bounds[k].lower);
      uppers_.push_back(found.bounds[k].upper);
    }
    keep_lowest();
  }

  // One count spares the search of a component that has nothing below the last mode that is wanted.
  bool is_proved_higher(const pencil& part, const mode_search& own) {
    const double shift = (1 - std::min(options_.tolerance, 1e-2) / 8) * lowest_.back().value;
    if (own.pattern() == nullptr || part.most_below(*own.pattern(), shift) != 0) return false;
    least_unsearched_ = std::min(least_unsearched_, shift);
    return true;
  }

  void keep_lowest() {
    std::stable_sort(lowest_.begin(), lowest_.end(),
                     [](const mode& a, const mode& b) { return a.value < b.value; });
    lowest_.resize(std::min<std::size_t>(lowest_.size(), wanted_));
    for (std::vector<double>* ends : {&lowers_, &uppers_}) {
      std::sort(ends->begin(), ends->end());
      ends->resize(lowest_.size());
    }
  }

  const pencil& whole_;
  component_networks components_;
  index wanted_;
  const eigen_options& options_;
  const spectral_visitor& visitor_;
  eigen_options limits_;  // for the next component
  std::vector<component_mode> lowest_;
  std::vector<double> lowers_;
  std::vector<double> uppers_;
  double least_unsearched_ = infinity;  // no component that was spared has an eigenvalue below it
  bool must_end_ = false;
  joined_spectrum joined_;
};

}  // namespace

joined_spectrum search_components(const pencil& whole, index wanted, const eigen_options& options,
                                  const spectral_visitor& visitor) {
  return spectrum_joiner(whole, wanted, options, visitor).run();
}

}  // namespace hypercircle::detail
