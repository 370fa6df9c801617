// When a factor pays. Each solve adds what iterating would cost to an account, and the factor is
// forecast, ordered and computed as the account comes to cover each of those steps. So a graph that
// has no usable factor loses little, and nothing depends on clocks or on the number of threads.

#ifndef HYPERCIRCLE_SRC_SOLVE_METHOD_CHOICE_HPP
#define HYPERCIRCLE_SRC_SOLVE_METHOD_CHOICE_HPP

#include <mutex>

#include "solve/direct_method.hpp"

namespace hypercircle::detail {

/// Safe to use from several threads at once. Each call must be for the same matrix.
class method_choice {
 public:
  /// With an empty account. A factor is still computed only once.
  method_choice anew() const;

  /// The factor, whatever it costs.
  const direct_method* demanded(const network& net, bool is_definite);

  /// The factor, if these loads should go through it.
  const direct_method* for_loads(const network& net, bool is_definite, std::size_t count,
                                 double tolerance, bool are_fresh);

  /// Adds a solve that started from a guess to the account.
  void count_iterations(const network& net, std::size_t iterations);

  /// The same for the corrections of one load. It computes none.
  const direct_method* for_corrections(const network& net);

  /// Computes the factor if it costs no more than a few dozen solves, or than a second or two.
  /// Returns whether there is one.
  bool affords(const network& net, bool is_definite);

  /// For negative weights: the factor of their sizes, if there is one. It must outlive this.
  void use_sizes(const direct_method* of_sizes) { store_->of_sizes = of_sizes; }

  /// The factor, if it has been paid for.
  const direct_method* computed();

 private:
  struct factor_store {
    std::mutex mutex;  // for the accounts too
    const direct_method* of_sizes = nullptr;
    bool is_hopeless = false;
    std::optional<double> forecast;
    double flops = 0;  // once it is ordered
    double entries = 0;
    std::unique_ptr<grounded_factor> ordered;
    std::unique_ptr<const direct_method> method;
  };

  void order(const network& net, bool is_definite);
  void advance(const network& net, bool is_definite, double iterating, std::size_t count);

  /// If the forecast is within `most_flops`, orders the graph. Takes the factor if `pays` then.
  void take_if(const network& net, bool is_definite, double most_flops,
               const std::function<bool()>& pays);

  std::shared_ptr<factor_store> store_ = std::make_shared<factor_store>();
  double account_ = 0;  // in nanoseconds on a usual processor, as are all costs
  double last_from_guess_ = 1;
  const direct_method* paid_ = nullptr;
};

/// The most operations of a factor that takes as long as so many solves by iteration.
double flops_for_solves(const network& net, double count);

/// A factor that nobody asked for gets a quarter of the memory.
bool fits_memory(double bytes);

}  // namespace hypercircle::detail

#endif
