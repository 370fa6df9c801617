// The bytes of a saved model. After a line with the format's name and version come the length of
// the content, the content, and the CRC-64 of both. Numbers are little-endian, and a list starts
// with its length. A pair, a tuple, an array, or a struct that has `fields`, is its members in
// turn.

#ifndef HYPERCIRCLE_SRC_IO_MODELS_ARCHIVE_HPP
#define HYPERCIRCLE_SRC_IO_MODELS_ARCHIVE_HPP

#include <array>
#include <cstring>
#include <functional>
#include <hypercircle/detail/reduce/record.hpp>
#include <iosfwd>
#include <map>
#include <optional>
#include <string_view>
#include <tuple>
#include <vector>

namespace hypercircle::detail {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(std::size_t) == 8,
              "saved models are read and written as this machine holds its numbers");

using byte_sink = std::function<void(std::string_view)>;

template <class T>
inline constexpr bool is_plain_number = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

/// Gives a struct's members, as a tuple in the file's order. It serves both directions.
template <class T>
inline constexpr auto fields = nullptr;

template <class T>
using tuple_size_of = decltype(std::tuple_size<std::remove_const_t<T>>::value);

template <class Archive, class T>
void each_field(Archive& archive, T& x) {
  if constexpr (compiles<tuple_size_of, T>) {
    std::apply(std::ref(archive), x);
  } else {
    std::apply(std::ref(archive), fields<std::remove_const_t<T>>(x));
  }
}

class archive_writer {
 public:
  explicit archive_writer(byte_sink sink) : sink_(std::move(sink)) {}

  template <class... T>
  void operator()(const T&... x) {
    (put(x), ...);
  }

  template <class T>
  void numbers(const T* first, std::size_t count) {
    put(count);
    if (count > 0) sink_({reinterpret_cast<const char*>(first), count * sizeof(T)});
  }

 private:
  template <class T>
  void put(const T& x) {
    if constexpr (is_plain_number<T>) {
      sink_({reinterpret_cast<const char*>(&x), sizeof(T)});
    } else if constexpr (std::is_enum_v<T> || std::is_same_v<T, bool>) {
      put(static_cast<std::uint8_t>(x));
    } else {
      each_field(*this, x);
    }
  }
  template <class T, class Allocator>
  void put(const std::vector<T, Allocator>& list) {
    if constexpr (is_plain_number<T>) {
      numbers(list.data(), list.size());
    } else {
      put(list.size());
      for (const T& x : list) put(x);
    }
  }
  void put(const std::string& text) { numbers(text.data(), text.size()); }

  template <class T>
  void put(const std::optional<T>& x) {
    put(x.has_value());
    if (x) put(*x);
  }
  template <class Key, class T>
  void put(const std::map<Key, T>& all) {
    put(all.size());
    for (const auto& entry : all) put(entry);
  }

  byte_sink sink_;
};

/// Refers to the content. A list grows only as its elements arrive.
class archive_reader {
 public:
  explicit archive_reader(std::string_view content) : rest_(content) {}

  template <class... T>
  void operator()(T&... x) {
    (get(x), ...);
  }

  bool is_at_end() const { return rest_.empty(); }

 private:
  std::string_view take(std::size_t count, std::size_t size);

  template <class T>
  void get(T& x) {
    if constexpr (is_plain_number<T>) {
      std::memcpy(&x, take(1, sizeof(T)).data(), sizeof(T));
    } else if constexpr (std::is_enum_v<T> || std::is_same_v<T, bool>) {
      x = static_cast<T>(next<std::uint8_t>());
    } else {
      each_field(*this, x);
    }
  }
  template <class T>
  T next() {
    T x{};
    get(x);
    return x;
  }
  template <class T, class Allocator>
  void get(std::vector<T, Allocator>& list) {
    const auto count = next<std::size_t>();
    list.clear();
    if constexpr (is_plain_number<T>) {
      const std::string_view bytes = take(count, sizeof(T));
      list.resize(count);
      if (count > 0) std::memcpy(list.data(), bytes.data(), bytes.size());
    } else {
      while (list.size() < count) list.push_back(next<T>());
    }
  }
  void get(std::string& text) { text = take(next<std::size_t>(), 1); }

  template <class T>
  void get(std::optional<T>& x) {
    x = next<bool>() ? std::optional(next<T>()) : std::nullopt;
  }
  template <class Key, class T>
  void get(std::map<Key, T>& all) {
    for (auto count = next<std::size_t>(); count > 0; --count)
      all.insert(next<std::pair<Key, T>>());
  }

  std::string_view rest_;
};

/// Calls `write` twice: to measure the content, and to send it.
void send_archive(const byte_sink& sink, const std::function<void(archive_writer&)>& write);

inline constexpr std::int64_t first_model_version = 3;  // Versions 1 and 2 had no models.

struct archive {
  std::int64_t version = 0;
  std::string content;
};

/// Reads a stream, compressed or not. Throws input_error, without the file's name, if it
/// is of another format or version, truncated or altered.
archive read_archive(std::istream& in);

}  // namespace hypercircle::detail

#endif
