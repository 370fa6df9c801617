// All of hypercircle but hypercircle/ublas.hpp.

#ifndef HYPERCIRCLE_HYPERCIRCLE_HPP
#define HYPERCIRCLE_HYPERCIRCLE_HPP

#include <hypercircle/adapt/reduce.hpp>
#include <hypercircle/adapt/reshape.hpp>
#include <hypercircle/aggregation/connectivity.hpp>
#include <hypercircle/aggregation/galerkin.hpp>
#include <hypercircle/aggregation/hierarchy.hpp>
#include <hypercircle/aggregation/matching.hpp>
#include <hypercircle/bounds/functional.hpp>
#include <hypercircle/flux/edge_space.hpp>
#include <hypercircle/flux/spanning_forest.hpp>
#include <hypercircle/graph/generators.hpp>
#include <hypercircle/graph/lattice.hpp>
#include <hypercircle/graph/operators.hpp>
#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/io/picture.hpp>
#include <hypercircle/io/raster_file.hpp>
#include <hypercircle/io/vector_file.hpp>
#include <hypercircle/linear/direct_solve.hpp>
#include <hypercircle/linear/poincare.hpp>
#include <hypercircle/reduce/model.hpp>
#include <hypercircle/solve/solver.hpp>
#include <hypercircle/solve/terminals.hpp>
#include <hypercircle/version.hpp>

#endif
