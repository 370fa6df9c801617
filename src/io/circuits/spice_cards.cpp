#include "io/circuits/spice_cards.hpp"

#include <array>

#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t longest_card = std::size_t{16} << 20;

// A dollar or two stars start a comment only after a blank, since names may hold them.
std::string_view without_spice_comment(std::string_view line) {
  for (std::size_t k = 0; k < line.size(); ++k) {
    const bool starts_word = k == 0 || is_blank(line[k - 1]);
    if (line[k] == ';' || (starts_word && (line[k] == '$' || starts_with(line.substr(k), "**"))) ||
        (line[k] == '/' && starts_with(line.substr(k), "//")))
      return line.substr(0, k);
  }
  return line;
}

void split_card(std::string text, spice_card& card) {
  card.assignments = static_cast<std::size_t>(std::count(text.begin(), text.end(), '='));
  std::replace_if(
      text.begin() + (text.empty() ? 0 : 1), text.end(),
      [](char c) { return c == ',' || c == '(' || c == ')' || c == '='; }, ' ');
  card.words.clear();
  std::string_view rest = text;
  for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest))
    card.words.emplace_back(word);
}

}  // namespace

spice_cards::spice_cards(line_reader& lines, std::string& text)
    : lines_(lines), text_(text), title_{&lines}, card_{&lines} {
  std::string_view first;
  if (next_line(first)) ahead_ = trim(without_spice_comment(first));
  ahead_line_ = 1;
  if (!ahead_.empty() && !starts_with(lower_case(ahead_), ".subckt")) {
    title_.line = 1;
    split_card(lower_case(ahead_), title_);
    ahead_.clear();
  }
  if (!ahead_.empty()) {
    take_ahead(title_);
  } else if (fetch() && ahead_[0] == '+') {
    lines.fail("this line continues the title, which is no card");
  }
}

bool spice_cards::next_line(std::string_view& line) {
  if (!lines_.next(line)) return false;
  text_.append(line).push_back('\n');
  return true;
}

bool spice_cards::fetch() {
  ahead_.clear();
  for (std::string_view text; ahead_.empty() && next_line(text);) {
    text = trim(text);
    has_signed_mark = has_signed_mark || text == signed_netlist_mark;
    if (starts_with(text, "*#") && !trim(text.substr(2)).empty())
      commands_.emplace_back(lower_case(trim(text.substr(2))), lines_.line_number());
    if (!starts_with(text, "*")) ahead_ = trim(without_spice_comment(text));
  }
  ahead_line_ = lines_.line_number();
  return !ahead_.empty();
}

void spice_cards::take_ahead(spice_card& card) {
  card.line = card.last_line = ahead_line_;
  std::string text = lower_case(ahead_);
  while (text.size() <= longest_card && fetch() && ahead_[0] == '+') {
    text += " " + lower_case(ahead_).substr(1);
    card.last_line = ahead_line_;
  }
  if (text.size() > longest_card) card.fail("the card is past the limit of 16 MiB");
  split_card(std::move(text), card);
}

const spice_card* spice_cards::next() {
  card_.is_command = !commands_.empty();
  if (card_.is_command) {
    card_.line = commands_.front().second;
    split_card(std::move(commands_.front().first), card_);
    commands_.pop_front();
  } else if (ahead_.empty()) {
    return nullptr;
  } else {
    take_ahead(card_);
  }
  return &card_;
}

std::optional<double> parse_spice_number(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, int>, 11> suffixes{{{"meg", 6},
                                                                       {"t", 12},
                                                                       {"g", 9},
                                                                       {"k", 3},
                                                                       {"m", -3},
                                                                       {"u", -6},
                                                                       {"\xc2\xb5", -6},
                                                                       {"n", -9},
                                                                       {"p", -12},
                                                                       {"f", -15},
                                                                       {"a", -18}}};
  const std::size_t digits = word.find_last_of("0123456789.") + 1;
  const std::string_view number = word.substr(0, digits);
  std::string_view tail = word.substr(digits);
  const std::size_t mark = number.find_first_of("ed");
  std::optional<std::int64_t> exponent = 0;
  if (mark != std::string_view::npos)
    exponent =
        parse_integer(number.substr(mark + (starts_with(number.substr(mark + 1), "+") ? 2 : 1)));
  if (!exponent || *exponent < -1000 || *exponent > 1000 || starts_with(tail, "x")) return {};

  const bool is_mil = starts_with(tail, "mil");
  for (const auto& [suffix, power] : suffixes) {
    if (!starts_with(tail, suffix)) continue;
    *exponent += is_mil ? -6 : power;
    tail.remove_prefix(suffix.size());
    break;
  }
  if (tail.find_first_not_of("abcdefghijklmnopqrstuvwxyz") != std::string_view::npos) return {};
  // Joining the suffix to the exponent makes 1.1k the same double as 1100.
  const auto value =
      parse_number(std::string(number.substr(0, mark)) + "e" + std::to_string(*exponent));
  if (!value || !std::isfinite(*value * 25.4)) return {};
  return is_mil ? *value * 25.4 : *value;
}

}  // namespace hypercircle::detail
