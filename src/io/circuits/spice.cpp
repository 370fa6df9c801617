// The structure of a SPICE netlist: its title, its subcircuits, its commands and its end.

#include "io/circuits/circuits.hpp"
#include "io/circuits/netlist.hpp"
#include "io/circuits/spice_blocks.hpp"
#include "io/circuits/spice_elements.hpp"
#include "io/circuits/spice_settings.hpp"

namespace hypercircle::detail {
namespace {

// A resistor or a source, unlike "Rev 1 2 2024" or "Lab 1 2 RC".
bool is_plainly_an_element(const std::vector<std::string>& words, const element_value& found) {
  const std::string& name = words[0];
  const bool is_a_word = name.size() > 2 && std::none_of(name.begin(), name.end(), is_digit);
  const bool only_counts = parse_digits(words[1]).value_or(0) > 0 &&
                           parse_digits(words[2]).value_or(0) > 0 && parse_digits(words[3]);
  return std::string_view("rvi").find(name[0]) != std::string_view::npos &&
         !(is_a_word && (only_counts || !found.model.empty()));
}

class netlist_reader {
 public:
  netlist_reader(graph_builder& builder, netlist& kept)
      : builder_(builder), kept_(kept), cards_(builder.lines, kept.text) {}

  graph_file read() {
    const spice_card title = cards_.title();
    if (!title.words.empty() && builder_.options.style.has_header != true &&
        is_one_of(title.words[0],
                  {".subckt", ".include", ".inc", ".lib", ".param", ".option", ".options"}))
      take_card(title);
    bool has_ended = false;
    while (const spice_card* card = cards_.next()) {
      if (has_ended && card->words[0] != ".end" && !card->is_command)
        card->fail("this card follows .end, where some simulators read on and others stop");
      if (card->words[0] == ".end" && !card->is_command) {
        has_ended = true;
      } else {
        take_card(*card);
      }
    }
    if (is_in_commands_) builder_.lines.fail("a .control has no .endc");
    if (block_ != &all_.top)
      builder_.lines.fail("a subcircuit has no .ends; is the file truncated?");
    if (!has_ended && (!all_.top.is_empty() || all_.definitions.empty()))
      builder_.lines.fail("the netlist has no .end; is the file truncated?");
    take_title(title);
    conclude();
    kept_.is_signed = builder_.allowed == signs::any;
    kept_.is_beyond_dc = kept_.is_beyond_dc || all_.top.is_empty() || lagging_line_ > 0;
    graph_file file = graph_of_circuit(flat_circuit(std::move(all_), builder_), builder_);
    file.inductive_line = lagging_line_;
    return file;
  }

 private:
  void take_card(const spice_card& card) {
    const std::string& name = card.words[0];
    if (!card.is_command && (name == ".control" || name == ".endc")) {
      is_in_commands_ = name == ".control";
    } else if (is_in_commands_ || card.is_command) {
      settings_.take_command(card);
    } else if (name == ".subckt") {
      open_definition(card);
    } else if (name == ".ends" && block_ != &all_.top) {
      block_ = &all_.top;
    } else if (name == ".model" && card.words.size() > 3) {
      models_with_parameters_.insert(card.words[1]);
    } else if (name == ".global") {
      all_.globals.insert(card.words.begin() + 1, card.words.end());
    } else if (name[0] == '.') {
      settings_.take_card(card);
    } else if (name[0] == 'x') {
      take_instance(card);
    } else {
      take_element(card, value_of_element(card));
    }
  }

  void open_definition(const spice_card& card) {
    if (block_ != &all_.top) card.fail("a subcircuit cannot be defined inside another");
    if (card.words.size() < 2 || card.assignments > 0)
      card.fail("a subcircuit needs a name, and can have no parameters");
    const auto [entry, is_new] = all_.definitions.try_emplace(card.words[1]);
    if (!is_new) card.fail("the subcircuit " + quote(card.words[1]) + " is defined twice");
    block_ = &entry->second;
    for (std::size_t k = 2; k < card.words.size(); ++k) {
      const index known = block_->nodes.size();
      const index port = block_->node(card.words[k], card);
      if (port != ground_node && port < known)
        card.fail("the port " + quote(card.words[k]) + " is listed twice");
      block_->ports.push_back(port);
    }
  }

  void take_instance(const spice_card& card) {
    const std::vector<std::string>& words = card.words;
    const bool has_copies = card.assignments == 1 && words.size() > 3 && words.end()[-2] == "m";
    const double copies = has_copies ? parse_spice_number(words.back()).value_or(0) : 1;
    if (words.size() < 2 || (card.assignments > 0 && !has_copies) || copies <= 0)
      card.fail(quote(words[0]) + " needs its nodes and a subcircuit; its one parameter is m > 0");
    builder_.lines.check_label(words[0], card.line);
    const std::size_t last = words.size() - (has_copies ? 3 : 1);
    spice_instance instance{words[0], words[last], {}, copies, card.line, block_->elements.size()};
    for (std::size_t k = 1; k < last; ++k) instance.nodes.push_back(block_->node(words[k], card));
    block_->instances.push_back(std::move(instance));
  }

  void take_element(const spice_card& card, const element_value& found) {
    const index from = block_->node(card.words[1], card);
    block_->elements.push_back(
        {card.words[0][0], from, block_->node(card.words[2], card), found.value, card.line});
    kept_.is_beyond_dc =
        kept_.is_beyond_dc || !found.is_plain || (card.words[0][0] == 'c' && found.value < 0);
    waveforms_ += found.is_from_waveform ? 1 : 0;
    if (found.depends_on_temperature) thermal_line_ = card.line;
    if (found.may_mean_atto) atto_line_ = card.line;
    if (found.lags && lagging_line_ == 0) lagging_line_ = card.line;
    if (!found.model.empty()) used_models_.emplace(found.model, card.line);
  }

  // SPICE always skips the first line, but some programs write no title. Words that only look like
  // an element name no node of the circuit.
  void take_title(const spice_card& title) {
    const std::optional<bool> has_title = builder_.options.style.has_header;
    if (has_title == true || title.words.size() < 4 || title.words[0][0] == '.' ||
        title.words[0][0] == '*')
      return;
    element_value found;
    try {
      found = value_of_element(title);
    } catch (const input_error&) {
      if (has_title == false) throw;
      return;
    }
    const auto is_known = [&](const std::string& node) {
      return all_.top.nodes.find(node) != none && node != "0";
    };
    if (!has_title && !is_known(title.words[1]) && !is_known(title.words[2]))
      return builder_.note(
          note_code::assumed,
          "took its first line as the title, since it joins no node of the circuit");
    if (!has_title && !is_plainly_an_element(title.words, found))
      builder_.lines.fail_at(
          1, "the first line is the title in SPICE, but it may be meant as an element",
          error_code::ambiguous_title);
    builder_.note(note_code::assumed,
                  "took its first line as an element, though in SPICE that is always the title");
    take_element(title, found);
    std::rotate(all_.top.elements.begin(), all_.top.elements.end() - 1, all_.top.elements.end());
    for (spice_instance& instance : all_.top.instances) ++instance.position;
  }

  void conclude() {
    if (settings_.temperature_line > 0 && thermal_line_ > 0)
      builder_.lines.fail_at(thermal_line_, "this resistor depends on the temperature that line " +
                                                std::to_string(settings_.temperature_line) +
                                                " sets; write its value out");
    for (const auto& [model, line] : used_models_) {
      if (models_with_parameters_.count(model) > 0)
        builder_.lines.fail_at(
            line, "the model " + quote(model) +
                      " has parameters, which may change this element; write its value out");
    }
    if (cards_.has_signed_mark) builder_.allowed = signs::any;
    if (waveforms_ > 0)
      builder_.note(note_code::assumed,
                    "took the value at time 0 of " + counted(waveforms_, "waveform"));
    if (atto_line_ > 0)
      builder_.note(note_code::assumed,
                    "took the A after a number, as on line " + std::to_string(atto_line_) +
                        ", for amperes; newer versions of ngspice read it as atto");
    if (!settings_.unknown.empty())
      builder_.note(
          note_code::dropped,
          "left out " +
              counted(settings_.unknown.size(), "option or command", "options and commands") +
              " of unknown effect, such as " + quote(*settings_.unknown.begin()));
  }

  graph_builder& builder_;
  netlist& kept_;
  spice_cards cards_;
  spice_hierarchy all_;
  spice_block* block_ = &all_.top;
  spice_settings settings_;
  bool is_in_commands_ = false;
  std::size_t waveforms_ = 0;
  std::size_t thermal_line_ = 0;
  std::size_t atto_line_ = 0;
  std::size_t lagging_line_ = 0;
  std::map<std::string, std::size_t> used_models_;  // each with a line that uses it
  std::set<std::string> models_with_parameters_;
};

}  // namespace

// Under the name of a netlist, only rows of numbers pass for something else.
bool starts_as_spice(std::string_view text, const std::string& path) {
  const bool is_named = names_netlist(path);
  take_line(text);
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::string_view word = take_word(line);
    if (word.empty() || word[0] == '#' || word[0] == '%') continue;
    if (is_digit(word[0])) return false;
    if (is_named ||
        (word[0] == '.' && is_one_of(lower_case(word), {".end", ".op"}) && trim(line).empty()) ||
        lower_case(word) == ".ends")
      return true;
  }
  return false;
}

graph_file read_spice(graph_builder& builder) {
  netlist kept{builder.lines.name(), {}, builder.options.negative_weights};
  const read_options options = builder.options;
  try {
    graph_file file = netlist_reader(builder, kept).read();
    file.netlist = std::make_shared<const netlist>(std::move(kept));
    return file;
  } catch (const input_error& e) {
    const bool is_of_a_card =
        e.code() == error_code::unknown_card || e.code() == error_code::malformed_file;
    if (!options.passes_unknown_cards || !is_of_a_card) throw;
  }
  for (std::string_view line; builder.lines.next(line);) kept.text.append(line).push_back('\n');
  builder.remarks.clear();
  return read_passive_part(kept, nullptr, options);
}

}  // namespace hypercircle::detail
