// What this rank has sent so far, through any library. MPI's profiling interface counts it.

#ifndef HYPERCIRCLE_BENCH_PETSC_TRAFFIC_HPP
#define HYPERCIRCLE_BENCH_PETSC_TRAFFIC_HPP

namespace bench {

struct traffic {
  double messages = 0;  ///< to one other rank
  double bytes = 0;     ///< in those
  double collectives = 0;

  traffic operator-(const traffic& other) const {
    return {messages - other.messages, bytes - other.bytes, collectives - other.collectives};
  }
};

inline traffic sent_so_far;

}  // namespace bench

#endif
