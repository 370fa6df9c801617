#include "io/circuits/spice_settings.hpp"

#include <cmath>

#include "io/circuits/spice_elements.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

// Analyses and outputs. They are cards with a point in front, and commands without.
bool only_observes(std::string_view word) {
  return is_one_of(word, {"op", "tran", "ac", "dc", "tf", "noise", "four", "pz", "sens", "disto",
                          "print", "plot", "probe", "save", "meas", "measure", "width"});
}

// Tolerances, methods and printing.
bool is_harmless_option(std::string_view word) {
  return starts_with(word, "itl") ||
         is_one_of(
             word,
             {"abstol", "reltol",    "vntol",    "chgtol", "trtol",    "pivtol",     "pivrel",
              "gmin",   "gminsteps", "srcsteps", "method", "gear",     "trap",       "trapezoidal",
              "maxord", "klu",       "sparse",   "cshunt", "noopiter", "keepopinfo", "savecurrents",
              "acct",   "noacct",    "noinit",   "list",   "node",     "nomod",      "nopage",
              "opts",   "post",      "probe",    "numdgt", "ingold",   "interp",     "filetype",
              "ascii",  "binary"});
}

}  // namespace

void spice_settings::take_options(const spice_card& card, bool notes_unknown) {
  const std::vector<std::string>& words = card.words;
  for (std::size_t k = 1; k < words.size(); ++k) {
    const double value = parse_spice_number(k + 1 < words.size() ? words[k + 1] : "").value_or(NAN);
    if (words[k] == "rshunt" || (is_one_of(words[k], {"rseries", "gshunt"}) && value != 0.0))
      card.fail("the option " + words[k] + " changes the circuit; write its resistors out");
    if (is_one_of(words[k], {"temp", "tnom"})) {
      if (value != nominal_temperature) temperature_line = card.line;
    } else if (notes_unknown && !is_harmless_option(words[k]) && !parse_spice_number(words[k])) {
      unknown.insert(words[k]);
    }
  }
}

void spice_settings::take_card(const spice_card& card) {
  const std::string name = card.words[0].substr(1);
  if (starts_with(name, "opt")) return take_options(card, true);
  if (name == "temp") {
    if (card.words.size() != 2 || parse_spice_number(card.words[1]) != nominal_temperature)
      temperature_line = card.line;
  } else if (!only_observes(name) &&
             !is_one_of(name, {"title", "model", "ic", "nodeset", "backanno"})) {
    card.source->fail_at(
        card.line,
        quote(card.words[0]) + " cannot be read; the netlist must be one file, with plain numbers",
        error_code::unknown_card);
  }
}

void spice_settings::take_command(const spice_card& card) {
  const std::string& name = card.words[0];
  if (starts_with(name, "alter") || is_one_of(name, {"source", "circbyline", "edit"}))
    card.fail("the command " + quote(name) + " changes the circuit");
  if (is_one_of(name, {"option", "options", "set"})) return take_options(card, name != "set");
  const bool is_harmless =
      only_observes(name) ||
      is_one_of(name, {"run",     "quit", "exit",    "echo",    "let",      "write",   "wrdata",
                       "display", "show", "listing", "setplot", "hardcopy", "gnuplot", "rusage",
                       "unset",   "if",   "else",    "foreach", "while",    "end"});
  if (!is_harmless && name[0] >= 'a' && name[0] <= 'z') unknown.insert(name);
}

}  // namespace hypercircle::detail
