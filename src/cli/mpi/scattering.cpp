#include "cli/mpi/scattering.hpp"

#include "io/graphs/matrix_market.hpp"

namespace hypercircle::cli {

scattered_file::scattered_file(const communicator& ranks, const std::string& name,
                               const std::string& encoding)
    : path(name == "-" ? "standard input" : name), kind_(on_first(ranks, [&] {
        stream_ = detail::open_input(name);
        lines_.emplace(*stream_, path, encoding);
        return detect();
      })) {}

// PETSc's files start with a number for their class, as wide as that build's indices.
input_kind scattered_file::detect() {
  const std::string_view head = lines().first_bytes();
  if (detail::starts_with(head, detail::npy_magic)) return input_kind::npy;
  for (const std::size_t width : {std::size_t{4}, std::size_t{8}}) {
    integer_.bytes = width;
    const double mark = head.size() >= width ? integer_.read(head.data()) : 0;
    if (mark == petsc_matrix_mark) return input_kind::petsc_matrix;
    if (mark == petsc_vector_mark) return input_kind::petsc_vector;
  }
  if (raster_format_of(lines()) != graph_format::detect)
    fail("of rasters, hypercircle-mpi reads only NumPy's .npy");
  return detail::has_matrix_market_banner(lines().preview()) ? input_kind::matrix_market
                                                             : input_kind::other;
}

bool scattered_file::has_bytes(std::size_t count) {
  if (bytes_.size() - taken_ >= count) return true;
  bytes_.erase(0, std::exchange(taken_, 0));
  try {
    while (bytes_.size() < count && lines().append_bytes(bytes_)) {
    }
  } catch (const input_error& e) {
    fail(e.what(), e.code());
  }
  return bytes_.size() >= count;
}

double scattered_file::number(const detail::sample_type& type) {
  if (!has_bytes(type.bytes)) fail("the file is truncated: it holds less than its header promises");
  return type.read(&bytes_[std::exchange(taken_, taken_ + type.bytes)]);
}

detail::npy_header scattered_file::npy_header() {
  try {
    return read_npy_header(lines(), bytes_);
  } catch (const input_error& e) {
    fail(e.what(), e.code());
  }
}

void each_npy_value(scattered_file& file, const detail::npy_header& header,
                    const std::function<void(std::size_t, double)>& visit) {
  std::size_t count = 1;
  for (const std::size_t side : header.shape) count *= side;
  for (std::size_t k = 0; k < count; ++k) {
    std::size_t place = header.is_fortran ? 0 : k;
    for (std::size_t axis = 0, rest = k; header.is_fortran && axis < header.shape.size(); ++axis) {
      place = place * header.shape[axis] + rest % header.shape[axis];
      rest /= header.shape[axis];
    }
    visit(place, file.number(header.type));
  }
  if (!file.is_at_end())
    file.fail("the file goes on after its array of " + detail::describe_shape(header.shape));
}

}  // namespace hypercircle::cli
