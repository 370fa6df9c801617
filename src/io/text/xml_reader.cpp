#include "io/text/xml_reader.hpp"

#include <expat.h>

#include <algorithm>
#include <sstream>

#include "io/text/tokens.hpp"

// The newest Expat deprecates its position functions for some that older releases lack.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace hypercircle::detail {
namespace {

class element_lister final : public xml_reader {
 public:
  using xml_reader::xml_reader;

  std::vector<xml_element> elements;

 private:
  static constexpr std::size_t most_elements = 1'000'000;

  void open(std::string_view tag, const char** attributes) override {
    if (elements.size() == most_elements) fail("the XML is past the limit of a million elements");
    xml_element element{std::string(tag.substr(tag.find(':') + 1)), open_.size()};
    for (; *attributes != nullptr; attributes += 2)
      element.attributes[attributes[0]] = attributes[1];
    open_.push_back(elements.size());
    elements.push_back(std::move(element));
  }
  void collect(std::string_view text) override {
    std::string& own = elements[open_.back()].text;
    if (own.size() <= longest_label) own += text;  // Nothing that is used is longer.
  }
  void close() override { open_.pop_back(); }

  std::vector<std::size_t> open_;
};

}  // namespace

// An exception must not pass through Expat's frames.
template <class Action>
void xml_reader::guarded(void* self, Action action) {
  auto& reader = *static_cast<xml_reader*>(self);
  try {
    if (!reader.failure_) action(reader);
  } catch (...) {
    reader.failure_ = std::current_exception();
    XML_StopParser(reader.parser_, XML_FALSE);
  }
}

xml_reader::xml_reader(line_reader& lines)
    : lines_(lines), parser_(XML_ParserCreate(lines.converts() ? "UTF-8" : nullptr)) {
  if (parser_ == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser_, this);
  XML_SetElementHandler(
      parser_,
      [](void* self, const char* name, const char** attributes) {
        guarded(self, [&](xml_reader& r) {
          if (r.depth_++ == deepest_nesting)
            r.fail("elements are nested deeper than the limit of 100");
          r.open(name, attributes);
        });
      },
      [](void* self, const char* /*name*/) {
        guarded(self, [](xml_reader& r) {
          --r.depth_;
          r.close();
        });
      });
  XML_SetCharacterDataHandler(parser_, [](void* self, const char* text, int length) {
    guarded(self, [&](xml_reader& r) { r.collect({text, static_cast<std::size_t>(length)}); });
  });
  XML_SetStartDoctypeDeclHandler(
      parser_, [](void* self, const char*, const char*, const char*, int has_subset) {
        guarded(self, [&](xml_reader& r) {
          if (has_subset != 0)
            r.fail("the document type declares entities of its own, which are not read");
        });
      });
}

xml_reader::~xml_reader() {
  XML_ParserFree(parser_);
}

void xml_reader::parse() {
  std::size_t fed = 0;
  for (bool more = true; more;) {
    std::string_view block;
    more = lines_.next_markup(block);
    if (fed == 0) block.remove_prefix(std::min(block.find_first_not_of(" \t\n"), block.size()));
    fed += block.size();
    const bool is_fine = XML_Parse(parser_, block.data(), static_cast<int>(block.size()),
                                   more ? 0 : 1) == XML_STATUS_OK;
    if (failure_) std::rethrow_exception(failure_);
    if (const XML_Error cause = XML_GetErrorCode(parser_); !is_fine) {
      const bool is_of_encoding = cause == XML_ERROR_UNKNOWN_ENCODING ||
                                  cause == XML_ERROR_INCORRECT_ENCODING ||
                                  (cause == XML_ERROR_INVALID_TOKEN && !is_utf8(block));
      lines_.fail_at(line(), std::string("the XML is not well formed: ") + XML_ErrorString(cause),
                     is_of_encoding ? error_code::bad_encoding : error_code::malformed_file);
    }
    if (static_cast<XML_Index>(fed) - XML_GetCurrentByteIndex(parser_) > 16 << 20)
      fail("a tag is longer than the limit of 16 MiB");
  }
}

std::size_t xml_reader::line() const {
  return XML_GetCurrentLineNumber(parser_);
}

std::string xml_reader::attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (name == attributes[0]) return attributes[1];
  }
  return {};
}

std::vector<xml_element> xml_elements(line_reader& lines) {
  element_lister lister(lines);
  lister.parse();
  return std::move(lister.elements);
}

std::vector<xml_element> xml_elements(const std::string& text, const std::string& name) {
  std::istringstream in(text);
  line_reader lines(in, name);
  return xml_elements(lines);
}

}  // namespace hypercircle::detail

#pragma GCC diagnostic pop
