// What the public model, the programs and the files ask of a model.

#include "reduce/aggregates/adaptation.hpp"
#include "reduce/kron/pieces_between.hpp"
#include "reduce/model/reduced_model.hpp"

namespace hypercircle::detail {

reduced_network network_of_model(std::shared_ptr<const reduced_model_data> model, reduction result,
                                 bool balance) {
  const model_parts& parts = model->parts();
  static_cast<grounded_graph&>(result) = parts.reduced;
  result.terminal_count = parts.terminal_count - result.inner_vertices;
  result.monitored = parts.monitored;
  result.representatives.clear();
  for (const index i : model->shares().leader)
    result.representatives.push_back(parts.large.kept().empty() ? i : parts.large.kept()[i]);
  partition aggregates = aggregates_of(*model);
  return {std::move(result), std::move(aggregates), std::move(model), balance};
}

reduced_answer answer_load(const reduced_model_data& model, const values& load, bool balance) {
  const default_rounding guard;
  values spare;
  return model.answer(model.parts().large.unchecked_load(load, spare), false, balance);
}

reduced_network with_fixed_values(reduced_network whole, const values& given) {
  const default_rounding guard;
  whole.result.loads.clear();
  whole.result.variations.clear();
  whole.result.injections.clear();
  return network_of_model(whole.answers->with_fixed(given), std::move(whole.result), whole.balance);
}

const network& large_network(const reduced_model_data& model) {
  return model.parts().large.plain();
}

partition aggregates_of(const reduced_model_data& model) {
  return {model.parts().large.extended(model.aggregates().of, none), model.aggregates().count};
}

std::vector<char> staying_vertices(const reduced_model_data& model) {
  const model_parts& parts = model.parts();
  return parts.large.extended(staying_vertices(model.net(), parts.space, parts.terminal_count), 0);
}

std::vector<values> probing_loads(const reduced_model_data& model) {
  std::vector<values> loads = probing_loads(model.net());
  for (values& load : loads) load = model.parts().large.extended(std::move(load), 0);
  return loads;
}

void prepare_answers(const reduced_model_data& model) {
  const default_rounding guard;
  if (model.parts().basis) model.carrier();
}

sparse_rows basis_matrix(const reduced_model_data& model) {
  if (!model.parts().basis) throw input_error("this model was made without a basis");
  const prolongation& basis = *model.parts().basis;
  sparse_rows rows{basis.aggregates.count};
  std::vector<indices> orders;
  for (const indices& nodes : basis.columns) {
    indices& order = orders.emplace_back(singletons(count_of(nodes)).of);
    std::sort(order.begin(), order.end(), [&](index p, index q) { return nodes[p] < nodes[q]; });
  }
  for (const index i : model.parts().large.extended(singletons(model.net().size()).of, none)) {
    for (index k = 0; i != none && k < basis.width(basis.aggregates.of[i]); ++k) {
      const index a = basis.aggregates.of[i];
      const index node = basis.columns[a][orders[a][k]];
      const double entry = basis.row_of(i)[orders[a][k]];
      if (node == basis.aggregates.count || entry == 0) continue;
      rows.columns.push_back(node);
      rows.entries.push_back(entry);
    }
    rows.offsets.push_back(rows.entries.size());
  }
  return rows;
}

interval error_of_means(const reduced_model_data& model, const std::vector<double>& potential,
                        const values& exact) {
  const default_rounding guard;
  values difference;
  take_centres(model.shares().means_of(model.aggregates(), model.parts().large.restricted(exact)),
               difference, 1);
  for (std::size_t a = 0; a < difference.size(); ++a) difference[a] -= potential[a];
  const wide_interval norm = model.bounds().norm_of(difference);
  return {round_down(norm.lower), round_up(norm.upper)};
}

}  // namespace hypercircle::detail
