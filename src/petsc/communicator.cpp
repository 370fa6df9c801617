#include "petsc/communicator.hpp"

#include <climits>
#include <hypercircle/detail/graph/assembly.hpp>

namespace hypercircle::detail {

communicator::communicator(MPI_Comm comm) : comm_(comm) {
  int rank = 0;
  int size = 0;
  must(MPI_Comm_rank(comm, &rank));
  must(MPI_Comm_size(comm, &size));
  rank_ = static_cast<std::size_t>(rank);
  size_ = static_cast<std::size_t>(size);
}

void communicator::together(const std::function<void()>& work) const {
  agreed_ = nullptr;
  try {
    work();
  } catch (const error& e) {
    // On its way here, a failure that all ranks know of may have been caught and reworded.
    if (agreed_) std::rethrow_exception(agreed_);
    broadcast_failure(&e);
  }
  agree();
}

void communicator::broadcast_failure(const error* own) const {
  const int mine = own != nullptr ? static_cast<int>(rank_) : INT_MAX;
  int lowest = 0;
  must(MPI_Allreduce(&mine, &lowest, 1, MPI_INT, MPI_MIN, comm_));
  if (lowest == INT_MAX) return;

  // The first letter tells the class, and the second the code.
  std::string text;
  if (own != nullptr) {
    text = dynamic_cast<const input_error*>(own) != nullptr ? "i" : "e";
    text += static_cast<char>(own->code());
    text += own->what();
  }
  int length = checked_count(text.size());
  must(MPI_Bcast(&length, 1, MPI_INT, lowest, comm_));
  text.resize(static_cast<std::size_t>(length));
  must(MPI_Bcast(text.data(), length, MPI_CHAR, lowest, comm_));
  const std::string cause = text.substr(2);
  const auto code = static_cast<error_code>(text[1]);
  agreed_ = code == error_code::unbalanced_load ? std::make_exception_ptr(unbalanced_load(cause))
            : text[0] == 'i'                    ? std::make_exception_ptr(input_error(cause, code))
                                                : std::make_exception_ptr(error(cause, code));
  std::rethrow_exception(agreed_);
}

double communicator::largest(double own) const {
  double found = 0;
  must(MPI_Allreduce(&own, &found, 1, MPI_DOUBLE, MPI_MAX, comm_));
  return found;
}

void communicator::reduce(const void* own, void* sum, MPI_Datatype type,
                          MPI_User_function* add) const {
  MPI_Op operation = MPI_OP_NULL;
  must(MPI_Op_create(add, 0, &operation));
  must(MPI_Reduce(own, sum, 1, type, operation, 0, comm_));
  must(MPI_Op_free(&operation));
  must(MPI_Bcast(sum, 1, type, 0, comm_));
}

int communicator::checked_count(std::size_t count) {
  if (count > INT_MAX) throw std::runtime_error("one rank has too much to send; use more ranks");
  return static_cast<int>(count);
}

std::vector<int> communicator::starts_of(const std::vector<int>& counts) {
  std::vector<int> starts{0};
  for (const int count : counts)
    starts.push_back(
        checked_count(static_cast<std::size_t>(starts.back()) + static_cast<std::size_t>(count)));
  return starts;
}

ownership::ownership(const communicator& ranks, std::size_t own_count)
    : starts_{0}, rank_(ranks.rank()) {
  const std::uint64_t own = own_count;
  std::vector<std::uint64_t> counts(ranks.size());
  must(MPI_Allgather(&own, 1, MPI_UINT64_T, counts.data(), 1, MPI_UINT64_T, ranks.comm()));
  for (const std::uint64_t count : counts) {
    check_graph_size(starts_.back() + count, 0);
    starts_.push_back(static_cast<index>(starts_.back() + count));
  }
}

ownership ownership::even(const communicator& ranks, std::size_t total, std::size_t unit) {
  const auto start = [&](std::size_t rank) {
    return (total / unit * rank + ranks.size() - 1) / ranks.size() * unit;
  };
  return {ranks, start(ranks.rank() + 1) - start(ranks.rank())};
}

}  // namespace hypercircle::detail
