// A temporary folder, and graphs read from text.

#ifndef HYPERCIRCLE_TEST_SUPPORT_SCRATCH_HPP
#define HYPERCIRCLE_TEST_SUPPORT_SCRATCH_HPP

#include <filesystem>
#include <fstream>
#include <sstream>

#include "support/checks.hpp"

namespace support {

class scratch {
 public:
  scratch() : root_((std::filesystem::temp_directory_path() / "hypercircle-XXXXXX").string()) {
    if (mkdtemp(root_.data()) == nullptr)
      throw std::runtime_error("cannot make a temporary folder");
  }
  ~scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }
  scratch(const scratch&) = delete;
  scratch& operator=(const scratch&) = delete;

  std::string path(const std::string& name) const { return root_ + "/" + name; }
  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name), std::ios::binary) << text;
    return path(name);
  }
  std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(path(name), std::ios::binary).rdbuf();
    return text.str();
  }
  auto file_count() const { return std::distance(std::filesystem::directory_iterator(root_), {}); }

 private:
  std::string root_;
};

inline hc::graph_file parse(const std::string& text, const std::string& name = "g",
                            const hc::read_options& options = {}) {
  std::istringstream in(text);
  return hc::read_graph(in, name, options);
}

/// As in "3: a-b=1 b-c=0.5 a~2", where a~2 is a leak.
inline std::string describe(const hc::graph_file& file) {
  std::string text = std::to_string(num_vertices(file.graph)) + ":";
  for (const auto e : boost::make_iterator_range(edges(file.graph))) {
    text += " " + file.names[source(e, file.graph)] + "-" + file.names[target(e, file.graph)] +
            "=" + hc::detail::to_text(get(weights(file.graph), e));
  }
  for (const auto& [v, leak] : file.conditions.leaks)
    text += " " + file.names[v] + "~" + hc::detail::to_text(leak, 6);
  return text;
}

inline std::string graph_in(const std::string& text, const std::string& name = "g",
                            const hc::read_options& options = {}) {
  return describe(parse(text, name, options));
}

inline result rejects(const std::string& text, const std::string& part,
                      const std::string& name = "g", const hc::read_options& options = {}) {
  return refuses([&] { parse(text, name, options); }, part);
}

template <class Notes>
bool has_note(const Notes& notes, const std::string& part) {
  return std::any_of(notes.begin(), notes.end(),
                     [&](const std::string& note) { return contains(note, part); });
}

}  // namespace support

#endif
