// All of hypercircle but hypercircle/ublas.hpp.

#ifndef HYPERCIRCLE_HYPERCIRCLE_HPP
#define HYPERCIRCLE_HYPERCIRCLE_HPP

#include <hypercircle/core.hpp>
#include <hypercircle/io/graph_file.hpp>
#include <hypercircle/io/model_file.hpp>
#include <hypercircle/io/picture.hpp>
#include <hypercircle/io/raster_file.hpp>
#include <hypercircle/io/reduction_file.hpp>
#include <hypercircle/io/vector_file.hpp>

#endif
