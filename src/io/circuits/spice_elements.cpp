#include "io/circuits/spice_elements.hpp"

#include <cmath>

#include "io/circuits/circuits.hpp"

namespace hypercircle::detail {
namespace {

bool is_waveform(const std::string& word) {
  return is_one_of(word, {"pulse", "pwl", "sin", "sine", "exp", "sffm", "am"});
}

// Nothing where simulators differ, or the waveform has started before.
std::optional<double> value_at_time_zero(const std::string& shape, std::vector<double> p) {
  const std::size_t count = p.size();
  if (count < 2) return {};
  p.resize(std::max<std::size_t>(count, 8), 0.0);
  if (shape == "pwl" && count % 2 == 0 && p[0] >= 0 && (count == 2 || p[2] > p[0] || p[3] == p[1]))
    return p[1];
  if (is_one_of(shape, {"pulse", "exp"}) && p[2] >= 0 && p[7] == 0) return p[0];
  if (is_one_of(shape, {"sin", "sine"}) && p[3] >= 0 && count <= 6)
    return p[0] + p[1] * std::sin(p[5] * degree);
  if (shape == "sffm" && count <= 5) return p[0];
  return {};
}

class element_reader {
 public:
  explicit element_reader(const spice_card& card)
      : card_(card), words_(card.words), kind_(words_[0][0]) {}

  element_value read() {
    if (std::string_view("rivcl").find(kind_) == std::string_view::npos)
      card_.source->fail_at(
          card_.line,
          "the element " + quote(words_[0]) + " cannot be read; only R, I, V, C, L and X can",
          error_code::unknown_card);
    if (words_.size() < 4) refuse("needs two nodes and a value");
    const bool is_source = kind_ == 'i' || kind_ == 'v';
    if (!is_source) next_ += words_[3] == std::string(1, kind_) ? 1U : 0U;
    if (!is_source || !is_source_word(words_[3])) value_ = number();
    if (!is_source && is_at_model()) found_.model = words_[next_++];
    found_.lags = kind_ == 'l';
    while (next_ < words_.size()) {
      const std::string& name = words_[next_++];
      found_.is_plain = found_.is_plain && is_one_of(name, {"dc", "m", "scale", "tol", "pwr"});
      if (!(is_source ? take_of_source(name) : take_of_passive(name)) && !take_of_any(name))
        refuse("has the parameter " + quote(name) + ", which cannot be read");
    }
    found_.is_from_waveform = !value_ && has_waveform_;
    if (found_.is_from_waveform && !at_zero_)
      refuse("has a waveform whose value at time 0 is not sure; give it a DC value");
    const double value = value_.value_or(at_zero_.value_or(0)) * scale_;
    found_.value = kind_ == 'r' ? value / copies_ : value * copies_;
    if (!std::isfinite(found_.value) || (found_.value == 0 && kind_ == 'r' && value_ != 0.0))
      refuse("has a value beyond the range of doubles");
    return found_;
  }

 private:
  static bool is_source_word(const std::string& word) {
    return is_one_of(word, {"dc", "ac"}) || is_waveform(word);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    card_.fail(quote(words_[0]) + " " + cause);
  }

  double number() {
    if (next_ >= words_.size()) refuse("has no value");
    const std::string& word = words_[next_++];
    card_.source->check_label(word, card_.line);
    const std::size_t unit = word.find_last_of("0123456789.") + 1;
    const bool is_in_amperes =
        kind_ == 'i' && (word.substr(unit) == "a" || starts_with(word.substr(unit), "amp"));
    const std::optional<double> value =
        parse_spice_number(is_in_amperes ? word.substr(0, unit) : word);
    if (!value) refuse("has " + quote(word) + ", not a plain number");
    found_.may_mean_atto = found_.may_mean_atto || (*value != 0 && is_in_amperes);
    return *value;
  }

  // A model's name may follow the value. A parameter has a number after it, and a suffix that
  // stands apart is no name.
  bool is_at_model() const {
    if (next_ == words_.size() || parse_spice_number(words_[next_]) ||
        (next_ + 1 < words_.size() && parse_spice_number(words_[next_ + 1])))
      return false;
    const std::string& word = words_[next_];
    const bool has_scale = parse_spice_number("1" + word).value_or(1) != 1;
    const bool is_suffix = has_scale && (word.size() <= 3 || word.find("ohm") != std::string::npos);
    return !is_suffix && card_.assignments * 2 < words_.size() - next_ && word[0] != '{' &&
           word[0] != '\'';
  }

  std::vector<double> numbers() {
    std::vector<double> all;
    while (next_ < words_.size() && parse_spice_number(words_[next_])) all.push_back(number());
    return all;
  }

  double positive_number(const std::string& name) {
    const double value = number();
    if (!(value > 0)) refuse("needs " + name + " above 0");
    return value;
  }

  // The DC value comes first, or after the word dc. A waveform counts only where there is none.
  bool take_of_source(const std::string& name) {
    if (name == "dc" && !value_) {
      value_ = number();
    } else if (is_waveform(name) && !std::exchange(has_waveform_, true)) {
      at_zero_ = value_at_time_zero(name, numbers());
    } else if (is_one_of(name, {"r", "td"}) && has_waveform_) {
      if (number() < 0) at_zero_.reset();
    } else if (is_one_of(name, {"ac", "distof1", "distof2"})) {
      numbers();
    } else {
      return false;
    }
    return true;
  }

  bool take_of_passive(const std::string& name) {
    if (name == "scale") {
      scale_ = positive_number(name);
    } else if (is_one_of(name, {"tc", "tc1", "tc2"})) {
      for (const double x : numbers())
        found_.depends_on_temperature = found_.depends_on_temperature || (x != 0 && kind_ == 'r');
    } else if (is_one_of(name, {"temp", "dtemp"})) {
      is_heated_ = number() != (name == "temp" ? nominal_temperature : 0) || is_heated_;
    } else if (kind_ == 'r' ? is_one_of(name, {"ac", "noisy", "tol", "pwr"}) : name == "ic") {
      number();
    } else {
      return false;
    }
    if (is_heated_ && found_.depends_on_temperature)
      refuse("depends on its temperature; write its value out");
    return true;
  }

  // LTspice's parasitics. A capacitor is open whatever is in series with it.
  bool take_of_any(const std::string& name) {
    if (name == "m" && kind_ != 'v') return (copies_ = positive_number(name)) > 0;
    if (kind_ == 'r' || !is_one_of(name, {"rser", "lser", "cpar"})) return false;
    const bool is_there = number() != 0;
    found_.lags = found_.lags || is_there;
    return !is_there || name != "rser" || kind_ == 'c';
  }

  const spice_card& card_;
  const std::vector<std::string>& words_;
  char kind_;
  std::size_t next_ = 3;
  std::optional<double> value_;
  std::optional<double> at_zero_;
  bool has_waveform_ = false;
  bool is_heated_ = false;
  double copies_ = 1;
  double scale_ = 1;
  element_value found_;
};

}  // namespace

element_value value_of_element(const spice_card& card) {
  return element_reader(card).read();
}

}  // namespace hypercircle::detail
