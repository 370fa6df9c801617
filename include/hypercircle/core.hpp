// The algorithms, without the readers and writers of files. Link the target hypercircle::core.

#ifndef HYPERCIRCLE_CORE_HPP
#define HYPERCIRCLE_CORE_HPP

#include <hypercircle/adapt/reduce.hpp>
#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/aggregation/guided_matching.hpp>
#include <hypercircle/aggregation/hierarchy.hpp>
#include <hypercircle/aggregation/matching.hpp>
#include <hypercircle/bounds/functional.hpp>
#include <hypercircle/flux/edge_space.hpp>
#include <hypercircle/flux/spanning_forest.hpp>
#include <hypercircle/flux/transport.hpp>
#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/lattice.hpp>
#include <hypercircle/graph/operators.hpp>
#include <hypercircle/linear/direct_solve.hpp>
#include <hypercircle/linear/poincare.hpp>
#include <hypercircle/reduce/coarsen.hpp>
#include <hypercircle/reduce/model.hpp>
#include <hypercircle/solve/solver.hpp>
#include <hypercircle/solve/terminals.hpp>
#include <hypercircle/solve/transfer_factors.hpp>
#include <hypercircle/spectral/eigenpairs.hpp>
#include <hypercircle/spectral/resistances.hpp>
#include <hypercircle/version.hpp>

#endif
