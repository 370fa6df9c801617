#include "spectral/completeness.hpp"

namespace hypercircle::detail {
namespace {

struct eigenvalue_count {
  double shift = 0;
  index below = none;  // at most
};

class spectrum_prover {
 public:
  spectrum_prover(const pencil& problem, mode_search& search, index wanted, double tolerance)
      : problem_(problem), search_(search), wanted_(wanted), tolerance_(tolerance) {
    extend(wanted);
  }

  enclosed_spectrum run() {
    const bool is_complete = complete();
    if (!is_complete) return {bounds_};
    if (all_below_.below == none) return {bounds_, true, wanted_, bounds_[wanted_ - 1].lower};
    return {bounds_, true, all_below_.below, all_below_.shift};
  }

 private:
  // Returns whether it is proved that none is missing.
  bool complete() {
    const bool has_factor = search_.pattern() != nullptr;
    const bool are_narrow = count_narrow(bounds_) == wanted_;
    if (!has_factor || !are_narrow) extend_by_probes();
    if (ordered_below(infinity) == problem_.dimension) all_below_ = {infinity, problem_.dimension};
    const bool is_proved =
        all_below_.below != none || (has_factor && are_narrow && complete_by_counts());
    if (!has_factor || search_.is_stopped() || (is_proved && count_narrow(bounds_) == wanted_))
      return is_proved;
    return enclose_by_counts() || is_proved;
  }

  // A count is made this far from an eigenvalue. Closer than the least, rounding may spoil it.
  double distance() const { return std::clamp(tolerance_ / 8, 1e-9, 1e-3); }

  double just_below_last_mode() const {
    return (1 - distance()) * search_.modes()[wanted_ - 1].value;
  }

  // Returns whether that found a mode below the last one that is wanted.
  bool extend(index count) {
    const double last = bounds_.empty() ? infinity : just_below_last_mode();
    const double lowest = search_.add(count);
    bounds_ = search_.bounds();
    return lowest < last;
  }

  void extend_by_probes() {
    for (bool has_gained = true; has_gained && !search_.is_stopped();) {
      const index missing = std::min(search_.probe(just_below_last_mode()), wanted_);
      has_gained = missing > 0 && extend(missing);
    }
  }

  // A little below the intervals that come close to the last one that is wanted.
  double lowest_in_last_cluster() const {
    const double share = 1 - distance();
    index k = wanted_ - 1;
    while (k > 0 && bounds_[k - 1].upper >= share * bounds_[k].lower) --k;
    return share * bounds_[k].lower;
  }

  double just_above_last_cluster() const {
    const auto above = [&](const interval& x) {
      return x.upper + 1e-4 * (x.upper - search_.shift()) + 1e-9 * x.upper;
    };
    std::size_t k = wanted_ - 1;
    while (k + 1 < bounds_.size() && bounds_[k + 1].lower <= above(bounds_[k])) ++k;
    return above(bounds_[k]);
  }

  // How many intervals, from the first, are below the shift and ascend at both ends.
  index ordered_below(double shift) const {
    index k = 0;
    while (k < bounds_.size() && bounds_[k].upper < shift &&
           (k == 0 ||
            (bounds_[k].lower >= bounds_[k - 1].lower && bounds_[k].upper >= bounds_[k - 1].upper)))
      ++k;
    return k;
  }

  eigenvalue_count count_below(double shift) const {
    return {shift, shift < infinity ? problem_.most_below(*search_.pattern(), shift) : none};
  }

  bool complete_by_counts() {
    eigenvalue_count count = count_below(just_above_last_cluster());
    for (bool has_gained = true; count.below != none;) {
      const index missing = count.below - ordered_below(count.shift);
      if (missing == 0 && count.below >= wanted_) {
        all_below_ = count;
        return true;
      }
      if (!has_gained || search_.is_stopped() || missing == 0) break;
      has_gained = extend(std::min(missing, wanted_));
      if (has_gained && missing > wanted_ && just_above_last_cluster() < count.shift * (1 - 1e-6))
        count = count_below(just_above_last_cluster());
    }
    return complete_from_below();
  }

  // The last cluster may have far more copies than are wanted. If all eigenvalues below it are
  // known, the next ones lie between the shift and the upper ends of its intervals.
  bool complete_from_below() {
    if (ordered_below(infinity) < wanted_) return false;
    const eigenvalue_count count = count_below(lowest_in_last_cluster());
    if (count.below != ordered_below(count.shift)) return false;
    const interval last = bounds_[wanted_ - 1];
    const auto meets = [&](double lower) {
      return last.upper - lower <= 0.99 * tolerance_ * lower;
    };
    if (meets(last.lower) && !meets(count.shift)) return false;
    for (index k = count.below; k < wanted_; ++k) bounds_[k].lower = count.shift;
    return true;
  }

  // How many of the wanted intervals meet the tolerance, or are as narrow as counts could make
  // them.
  index count_narrow(const std::vector<interval>& bounds) const {
    return static_cast<index>(
        std::count_if(bounds.begin(), bounds.begin() + wanted_, [&](const interval& x) {
          return x.upper - x.lower <= std::max(tolerance_, 8e-9) * x.lower;
        }));
  }

  // Counts keep their digits at any contrast, where the energies of rounded vectors do not. Two of
  // them confirm each value. Returns whether that was better.
  bool enclose_by_counts() {
    const block_pattern& pattern = *search_.pattern();
    std::vector<interval> counted(wanted_, {0, problem_.ceiling()});
    for (index k = 0; k < wanted_; ++k) {
      const double value = search_.modes()[k].value;
      const interval near{(1 - 3 * distance()) * value, (1 + 3 * distance()) * value};
      if (counted[k].lower < (1 - distance()) * near.lower) {
        for (index j = problem_.most_below(pattern, near.lower); j < wanted_; ++j)
          counted[j].lower = std::max(counted[j].lower, near.lower);
      }
      if (counted[k].upper > near.upper) {
        for (index j = std::min(problem_.least_below(pattern, near.upper), wanted_); j-- > 0;)
          counted[j].upper = std::min(counted[j].upper, near.upper);
      }
    }
    if (count_narrow(counted) < count_narrow(bounds_)) return false;
    bounds_ = std::move(counted);
    all_below_ = {};
    return true;
  }

  const pencil& problem_;
  mode_search& search_;
  index wanted_;
  double tolerance_;
  std::vector<interval> bounds_;
  eigenvalue_count all_below_;  // a shift below which each eigenvalue has its interval
};

}  // namespace

enclosed_spectrum complete_spectrum(const pencil& problem, mode_search& search, index wanted,
                                    double tolerance) {
  return spectrum_prover(problem, search, wanted, tolerance).run();
}

interval enclosed_spectrum::gap_around(index k) const {
  if (k >= known) return {};
  index first = k;
  index last = k;
  while (first > 0 && bounds[first - 1].upper >= bounds[first].lower) --first;
  while (last + 1 < known && bounds[last].upper >= bounds[last + 1].lower) ++last;
  const double above = last + 1 < known ? bounds[last + 1].lower : next;
  return above > bounds[last].upper ? interval{first > 0 ? bounds[first - 1].upper : 0, above}
                                    : interval{};
}

}  // namespace hypercircle::detail
