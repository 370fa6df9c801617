// Stands in for the calls that send. PETSc's headers make macros of them, so none is included.

#include "traffic.hpp"

#include <mpi.h>

#include <map>

namespace {

// -1 for what a rank sends to itself.
double size_of(int count, MPI_Datatype type, int to, MPI_Comm comm) {
  int size = 0;
  int rank = 0;
  PMPI_Type_size(type, &size);
  PMPI_Comm_rank(comm, &rank);
  return to == rank ? -1 : static_cast<double>(count) * size;
}

void note_message(double size) {
  if (size < 0) return;
  bench::sent_so_far.messages += 1;
  bench::sent_so_far.bytes += size;
}

std::map<MPI_Request, double> prepared_sends;

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
#define HYPERCIRCLE_SEND(name, action)                                                           \
  int MPI_##name(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, \
                 MPI_Request* request) {                                                         \
    const int status = PMPI_##name(data, count, type, to, tag, comm, request);                   \
    action(size_of(count, type, to, comm));                                                      \
    return status;                                                                               \
  }
HYPERCIRCLE_SEND(Isend, note_message)
HYPERCIRCLE_SEND(Issend, note_message)
HYPERCIRCLE_SEND(Send_init, prepared_sends[*request] =)

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  note_message(size_of(count, type, to, comm));
  return PMPI_Send(data, count, type, to, tag, comm);
}

int MPI_Startall(int count, MPI_Request* requests) {
  for (int k = 0; k < count; ++k) {
    const auto found = prepared_sends.find(requests[k]);
    if (found != prepared_sends.end()) note_message(found->second);
  }
  return PMPI_Startall(count, requests);
}

int MPI_Start(MPI_Request* request) {
  return MPI_Startall(1, request);
}

int MPI_Request_free(MPI_Request* request) {
  prepared_sends.erase(*request);
  return PMPI_Request_free(request);
}

int MPI_Alltoallv(const void* data, const int* counts, const int* starts, MPI_Datatype type,
                  void* into, const int* counts_in, const int* starts_in, MPI_Datatype type_in,
                  MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  for (int to = 0; to < ranks; ++to) {
    if (counts[to] > 0) note_message(size_of(counts[to], type, to, comm));
  }
  bench::sent_so_far.collectives += 1;
  return PMPI_Alltoallv(data, counts, starts, type, into, counts_in, starts_in, type_in, comm);
}

#define HYPERCIRCLE_COLLECTIVE(name, parameters, arguments) \
  int MPI_##name parameters {                               \
    bench::sent_so_far.collectives += 1;                    \
    return PMPI_##name arguments;                           \
  }
#define HYPERCIRCLE_REDUCTION(name)                                                             \
  HYPERCIRCLE_COLLECTIVE(name,                                                                  \
                         (const void* a, void* b, int n, MPI_Datatype t, MPI_Op o, MPI_Comm c), \
                         (a, b, n, t, o, c))
#define HYPERCIRCLE_EXCHANGE(name)                                                              \
  HYPERCIRCLE_COLLECTIVE(                                                                       \
      name, (const void* a, int m, MPI_Datatype s, void* b, int n, MPI_Datatype t, MPI_Comm c), \
      (a, m, s, b, n, t, c))
HYPERCIRCLE_REDUCTION(Allreduce)
HYPERCIRCLE_REDUCTION(Scan)
HYPERCIRCLE_REDUCTION(Reduce_scatter_block)
HYPERCIRCLE_EXCHANGE(Allgather)
HYPERCIRCLE_EXCHANGE(Alltoall)
HYPERCIRCLE_COLLECTIVE(Reduce,
                       (const void* a, void* b, int n, MPI_Datatype t, MPI_Op o, int root,
                        MPI_Comm c),
                       (a, b, n, t, o, root, c))
HYPERCIRCLE_COLLECTIVE(Allgatherv,
                       (const void* a, int m, MPI_Datatype s, void* b, const int* n, const int* at,
                        MPI_Datatype t, MPI_Comm c),
                       (a, m, s, b, n, at, t, c))
HYPERCIRCLE_COLLECTIVE(Bcast, (void* a, int n, MPI_Datatype t, int root, MPI_Comm c),
                       (a, n, t, root, c))
HYPERCIRCLE_COLLECTIVE(Barrier, (MPI_Comm c), (c))
HYPERCIRCLE_COLLECTIVE(Ibarrier, (MPI_Comm c, MPI_Request* request), (c, request))
// NOLINTEND(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
