#include "reduce/aggregates/coarse_space.hpp"

namespace hypercircle::detail {

share_matrix::share_matrix(const coarse_space& space)
    : share(space.weight.size()), radius(share.size()), leader(space.aggregates.count, none) {
  const indices& of = space.aggregates.of;
  for (index i = 0; i < count_of(of); ++i) {
    if (leader[of[i]] == none || space.weight[i] > space.weight[leader[of[i]]]) leader[of[i]] = i;
  }
  balls total(leader.size(), ball{0, 0, 0});
  values holders(leader.size(), 0.0);
  for (index i = 0; i < count_of(of); ++i) {
    share[i] = space.weight[i] / space.weight[leader[of[i]]];  // so that no sum overflows
    total[of[i]].add({share[i], 0, 0});
    holders[of[i]] += space.weight[i] > 0 ? 1 : 0;
  }
  // A share is off by four roundings of itself and one to the grid. The leader takes what is left.
  constexpr float step = 0x1p-53F;
  values remainder(leader.size(), 1.0);
  for (index i = 0; i < count_of(of); ++i) {
    share[i] = std::floor(share[i] / total[of[i]].centre() / step) * step;
    radius[i] = space.weight[i] > 0 ? 8 * step : 0;
    if (i != leader[of[i]]) remainder[of[i]] -= share[i];
  }
  for (index a = 0; a < count_of(leader); ++a) {
    share[leader[a]] = remainder[a];
    radius[leader[a]] = 8 * step * static_cast<float>(holders[a] - 1);
  }
}

void share_matrix::unit_load(const partition& aggregates, index in, index out, values& load) const {
  load.resize(share.size());
  for (std::size_t i = 0; i < load.size(); ++i)
    load[i] = (aggregates.of[i] == in ? share[i] : 0) - (aggregates.of[i] == out ? share[i] : 0);
}

balls share_matrix::means_of(const partition& aggregates, const values& x) const {
  const auto sum = [&](index /*begin*/, index /*end*/) {
    return enclosed_sums(aggregates, [&](index i) { return two_product(share[i], x[i]); });
  };
  balls means = run_chunk(sum, 0, 0);               // for its fused multiply-add
  for (ball& mean : means) mean.radius += DBL_MIN;  // for what all products lose to underflow
  return means;
}

}  // namespace hypercircle::detail
