#include "io/graphs/service_status.hpp"

#include "io/tables/column_names.hpp"

namespace hypercircle::detail {

bool service_status::is(std::string_view name) {
  if (name == name_ && !name.empty()) return true;
  if (!heads_status(name) || lower_case(name) == lower_case(builder_.options.weight_attribute))
    return false;
  if (!name_.empty())
    builder_.lines.fail_at(0, "both " + quote(name_) + " and " + quote(name) +
                                  " could say which edges are in service; rename one");
  name_ = name;
  plain_name_ = plain_heading(name);
  return true;
}

std::optional<bool> service_status::meaning_of(std::string_view text) const {
  const std::string word = plain_heading(text);
  const std::optional<double> number = parse_number(text);
  const bool is_true = number ? *number == 1
                              : is_one_of(word, {"true", "t", "yes", "y", "on", "in", "inservice",
                                                 "active", "enabled"});
  const bool is_false = number ? *number == 0
                               : is_one_of(word, {"false", "f", "no", "n", "off", "out",
                                                  "outofservice", "inactive", "disabled"});
  if (is_true == is_false || is_one_of(plain_name_, {"open", "closed"})) return {};
  return is_true != is_one_of(plain_name_, {"outofservice", "disabled"});
}

bool service_status::is_in_service(std::string_view text, std::size_t line) {
  text = trim(text);
  if (!first_text_) first_text_ = text;
  const std::optional<bool> meaning = meaning_of(text);
  if (text != *first_text_ && !(meaning && meaning_of(*first_text_)))
    builder_.lines.fail_at(line, "edges have both " + quote(*first_text_) + " and " + quote(text) +
                                     " for " + quote(name_) +
                                     ", and it is not clear which of them conduct; write true and "
                                     "false under 'in_service', or give it another name");
  return meaning.value_or(true);
}

}  // namespace hypercircle::detail
