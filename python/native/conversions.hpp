// The library's arrays to and from NumPy's, and the words for choices.

#ifndef HYPERCIRCLE_PYTHON_NATIVE_CONVERSIONS_HPP
#define HYPERCIRCLE_PYTHON_NATIVE_CONVERSIONS_HPP

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <hypercircle/graph/error.hpp>
#include <hypercircle/graph/storage.hpp>

namespace hypercircle::python {

namespace py = pybind11;
using detail::index;
using detail::indices;
using detail::values;

template <class T>
using numpy_input = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// An argument is copied, so work that outlives its call never sees the caller's memory. A result
/// is handed over as it is.
template <class T>
struct array_caster {
  PYBIND11_TYPE_CASTER(detail::array<T>, py::detail::const_name("numpy.ndarray"));

  bool load(py::handle source, bool /*convert*/) {
    const auto given = numpy_input<T>::ensure(source);
    if (!given) return false;
    value.resize(static_cast<std::size_t>(given.size()));
    std::copy_n(given.data(), value.size(), value.data());
    return true;
  }

  static py::handle cast(detail::array<T> result, py::return_value_policy /*policy*/,
                         py::handle /*parent*/) {
    auto* const kept = new detail::array<T>(std::move(result));
    const py::capsule owner(kept, [](void* p) { delete static_cast<detail::array<T>*>(p); });
    return py::array_t<T>(static_cast<py::ssize_t>(kept->size()), kept->data(), owner).release();
  }
};

template <class Container>
values as_values(const Container& numbers) {
  return {numbers.begin(), numbers.end()};
}

template <class Value>
Value chosen(const std::string& keyword, const std::string& word,
             const std::vector<std::pair<std::string, Value>>& known) {
  std::string list;
  for (const auto& [name, value] : known) {
    if (name == word) return value;
    list += (list.empty() ? "'" : ", '") + name + "'";
  }
  throw input_error(keyword + " must be one of " + list + ", not '" + word + "'");
}

}  // namespace hypercircle::python

namespace pybind11::detail {
template <>
struct type_caster<hypercircle::detail::values> : hypercircle::python::array_caster<double> {};
template <>
struct type_caster<hypercircle::detail::indices>
    : hypercircle::python::array_caster<hypercircle::detail::index> {};
}  // namespace pybind11::detail

#endif
