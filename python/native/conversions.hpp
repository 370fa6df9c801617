// The library's arrays to and from NumPy's, and the words for choices.
//
// Arrays go through Python's buffer protocol and NumPy's Python functions. pybind11's own array
// type reads NumPy's structs, whose layout changed in NumPy 2; an older pybind11 then gives every
// result the stride 0. So pybind11/numpy.h must not be used here.

#ifndef HYPERCIRCLE_PYTHON_NATIVE_CONVERSIONS_HPP
#define HYPERCIRCLE_PYTHON_NATIVE_CONVERSIONS_HPP

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstring>
#include <hypercircle/detail/graph/storage.hpp>
#include <hypercircle/graph/error.hpp>

namespace hypercircle::python {

namespace py = pybind11;
using detail::index;
using detail::indices;
using detail::values;

/// Owns a result for as long as NumPy's arrays look at it.
template <class T>
struct array_owner {
  detail::array<T> items;

  static void bind(py::module_& core, const char* name) {
    py::class_<array_owner>(core, name, py::buffer_protocol()).def_buffer([](array_owner& owner) {
      return py::buffer_info(owner.items.data(), static_cast<py::ssize_t>(owner.items.size()));
    });
  }
};

/// An argument is copied, so work that outlives its call never sees the caller's memory. A result
/// is handed over as it is.
template <class T>
struct array_caster {
  PYBIND11_TYPE_CASTER(detail::array<T>, py::detail::const_name("numpy.ndarray"));

  static py::object numpy(const char* function) {
    return py::module_::import("numpy").attr(function);
  }
  static std::string type_code() { return py::format_descriptor<T>::format(); }

  bool load(py::handle source, bool /*convert*/) {
    const py::buffer packed = numpy("ascontiguousarray")(source, type_code());
    const py::buffer_info given = packed.request();
    if (given.itemsize != sizeof(T)) return false;
    value.resize(static_cast<std::size_t>(given.size));
    if (!value.empty()) std::memcpy(value.data(), given.ptr, value.size() * sizeof(T));
    return true;
  }

  static py::handle cast(detail::array<T> result, py::return_value_policy /*policy*/,
                         py::handle /*parent*/) {
    if (result.empty()) return numpy("empty")(0, type_code()).release();
    return numpy("frombuffer")(array_owner<T>{std::move(result)}, type_code()).release();
  }
};

/// A message may quote any bytes of a file.
inline py::object as_text(const std::string& message) {
  return py::bytes(message).attr("decode")("utf-8", "replace");
}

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

/// A note is the name of its code, and its text.
template <>
struct type_caster<hypercircle::note> {
  PYBIND11_TYPE_CASTER(hypercircle::note, const_name("tuple[str, str]"));

  static handle cast(const hypercircle::note& told, return_value_policy /*policy*/,
                     handle /*parent*/) {
    return pybind11::make_tuple(name_of(told.code), hypercircle::python::as_text(told.text))
        .release();
  }
};
}  // namespace pybind11::detail

#endif
