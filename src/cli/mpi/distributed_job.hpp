// A whole problem from its files, over all ranks.

#ifndef HYPERCIRCLE_SRC_CLI_MPI_DISTRIBUTED_JOB_HPP
#define HYPERCIRCLE_SRC_CLI_MPI_DISTRIBUTED_JOB_HPP

#include "cli/arguments.hpp"
#include "cli/mpi/value_files.hpp"
#include "io/text/failure_notes.hpp"
#include "petsc/distributed_problem.hpp"

namespace hypercircle::cli {

/// Vectors are those of the network's subdomain, unless they are said to be in the input's order.
class distributed_job {
 public:
  struct load {
    values numbers;
    bool is_right_hand_side;  ///< of the matrix, as a file's is; a generated one is of the graph
  };

  distributed_job(const communicator& all, const arguments& given);

  const detail::distributed_network& whole() const { return *whole_; }

  /// One for each load.
  std::vector<values> read_potentials(const std::string& path);
  void write(const std::string& path, std::vector<values> columns,
             const detail::table_row& headings, bool is_table = false);

  const communicator& ranks;
  const arguments& args;
  std::vector<load> loads;
  detail::notes notes;  ///< complete on the first rank

 private:
  distributed_files files() {
    return {ranks, layout_, notes, args.reading.style.decimal, args.reading.encoding};
  }
  values from_input_order(values x, std::size_t size) const;
  values in_input_order(values x) const;

  void add_conditions(detail::subdomain& domain);
  detail::vertex_values read_listed(const std::string& path, detail::table_kind kind,
                                    const detail::table_row& usual,
                                    const detail::subdomain& domain);
  void add_load(const std::string& source, const detail::subdomain& as_input);
  values noise(const detail::subdomain& as_input, int steps, std::uint64_t seed) const;
  values unit_at(const std::string& name, const std::string& where) const;

  detail::failure_notes::source told_{notes};
  input_layout layout_;
  std::optional<detail::links> to_input_;  // if the graph has been repartitioned
  std::optional<detail::distributed_network> whole_;
};

}  // namespace hypercircle::cli

#endif
