// Kept for programs that include it. What it held is internal, and lives under detail/.

#include <hypercircle/detail/graph/line_fluxes.hpp>
