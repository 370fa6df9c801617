// A SPICE netlist at DC. Capacitors are open; inductors and sources of 0 V are shorts; a voltage
// source to ground fixes its node. The ground is the vertex 0.

#include <map>

#include "io/circuits/circuits.hpp"
#include "io/circuits/spice_cards.hpp"

namespace hypercircle::detail {
namespace {

bool is_waveform(const std::string& word) {
  return is_one_of(word, {"pulse", "pwl", "sin", "sine", "exp", "sffm", "am"});
}

// Analyses, outputs and settings, none of which change the operating point.
bool is_harmless_control(const std::string& word) {
  return is_one_of(word,
                   {".op",    ".tran", ".ac",    ".dc",     ".tf",   ".noise",   ".four",
                    ".print", ".plot", ".probe", ".save",   ".meas", ".measure", ".width",
                    ".title", ".temp", ".model", ".global", ".ic",   ".nodeset", ".backanno"}) ||
         starts_with(word, ".opt");
}

// Extracted grids name a node after its place, as in n1_200_350. Nothing unless all do.
std::vector<point> places_in(const vertex_names& names, index ground) {
  std::vector<point> places;
  for (std::size_t v = 0; v < names.size(); ++v) {
    if (v == ground) continue;
    const std::string name = names[v];
    const std::size_t last = name.rfind('_');
    const std::size_t before = name.rfind('_', last - 1);
    if (before == std::string::npos) return {};
    const auto x = parse_digits(name.substr(before + 1, last - before - 1));
    const auto y = parse_digits(name.substr(last + 1));
    if (!x || !y) return {};
    places.push_back({static_cast<double>(*x), static_cast<double>(*y)});
  }
  places.insert(places.begin() + ground, point{places.front()});
  return places;
}

class netlist_reader {
 public:
  explicit netlist_reader(graph_builder& builder) : builder_(builder), cards_(builder.lines) {
    nodes_.insert("0");
  }

  graph_file read() {
    check_title();
    bool has_ended = false;
    while (cards_.next()) {
      if (has_ended && cards_.words[0] != ".end")
        cards_.fail("this card follows .end, where some simulators read on and others stop");
      has_ended = cards_.words[0] == ".end";
      if (!has_ended) cards_.words[0][0] == '.' ? take_control() : take_element();
    }
    if (!has_ended) builder_.lines.fail("the netlist has no .end; is the file truncated?");
    if (nodes_.size() == 1) builder_.lines.fail_at(0, "the netlist has no nodes");
    if (cards_.has_signed_mark) builder_.allowed = signs::any;
    if (!capacitors_.empty())
      builder_.note(
          note_code::dropped,
          "at DC, " + counted(capacitors_.size(), "capacitor is", "capacitors are") + " open");
    return finish();
  }

 private:
  static constexpr index ground = 0;

  void check_title() {
    const std::string title = lower_case(cards_.title);
    std::string_view rest = title;
    const std::string_view name = take_word(rest);
    take_word(rest);
    take_word(rest);
    const std::string_view value = take_word(rest);
    if (name.find_first_of("rivlc") == 0 && (value == "dc" || parse_spice_number(value)))
      builder_.note(note_code::assumed,
                    "its first line looks like an element, but in SPICE it is always the title");
  }

  void take_control() {
    const std::vector<std::string>& words = cards_.words;
    if (words[0] == ".control") {
      while (cards_.next() && words[0] != ".endc") {
        if (starts_with(words[0], "alter")) cards_.fail("this command changes the circuit");
      }
    } else if (!is_harmless_control(words[0])) {
      cards_.fail(quote(words[0]) +
                  " cannot be read; the netlist must be flat, with plain numbers");
    } else if (starts_with(words[0], ".opt") &&
               std::count(words.begin(), words.end(), "rshunt") > 0) {
      cards_.fail("the option rshunt changes the circuit; write its resistors out");
    }
  }

  void take_element() {
    const std::vector<std::string>& words = cards_.words;
    const char kind = words[0][0];
    if (std::string_view("rivcl").find(kind) == std::string_view::npos)
      cards_.fail("the element " + quote(words[0]) + " cannot be read; only R, I, V, C and L can");
    if (words.size() < 4) cards_.fail(quote(words[0]) + " needs two nodes and a value");
    const index from = node(words[1]);
    const index to = node(words[2]);
    const double value = kind == 'i' || kind == 'v' ? source_value() : passive_value(kind);
    if (kind == 'c') {
      capacitors_.push_back({from, to, value});
    } else if (kind == 'i') {
      currents_.push_back({from, to, value});
    } else if (kind == 'v' && (from == ground) != (to == ground)) {
      fix(from == ground ? to : from, from == ground ? 0 - value : value);
    } else if (kind == 'v' && value != 0) {
      cards_.fail("the voltage source " + quote(words[0]) +
                  " must have one end at the ground, or be of 0 V");
    } else {
      lines_.push_back({from, to, kind == 'r' ? value : 0, cards_.line});
    }
  }

  index node(const std::string& name) {
    if (name.size() > longest_label) cards_.fail("a node's name is past the limit of 65,536 bytes");
    const index id = name == "gnd" ? ground : nodes_.insert(name);
    if (name != "gnd" && nodes_.text(id) != name)
      cards_.fail("the node " + quote(name) + " would be taken for " + quote(nodes_.text(id)));
    return id;
  }

  double number(std::size_t k) const {
    const std::vector<std::string>& words = cards_.words;
    if (k >= words.size()) cards_.fail(quote(words[0]) + " has no value");
    const std::optional<double> value = parse_spice_number(words[k]);
    if (!value) cards_.fail(quote(words[0]) + " has " + quote(words[k]) + ", not a plain number");
    return *value;
  }

  [[noreturn]] void refuse_parameter(std::size_t k) const {
    cards_.fail(quote(cards_.words[0]) + " has the parameter " + quote(cards_.words[k]) +
                ", which cannot be read");
  }

  double passive_value(char kind) const {
    const std::vector<std::string>& words = cards_.words;
    std::size_t k = words[3] == std::string(1, kind) ? 4 : 3;
    const double value = number(k++);
    if (kind != 'r' && k < words.size() && words[k] == "ic") k += 2;
    if (k < words.size()) refuse_parameter(k);
    return value;
  }

  // The DC value comes first, or after the word dc. Small signals and waveforms do not count.
  double source_value() const {
    const std::vector<std::string>& words = cards_.words;
    std::optional<double> value;
    bool has_waveform = false;
    for (std::size_t k = 3; k < words.size(); ++k) {
      if (words[k] == "ac" || is_waveform(words[k])) {
        has_waveform = has_waveform || words[k] != "ac";
        while (k + 1 < words.size() && parse_spice_number(words[k + 1])) ++k;
      } else if (!value && (k == 3 || words[k] == "dc")) {
        value = number(words[k] == "dc" ? ++k : k);
      } else {
        refuse_parameter(k);
      }
    }
    if (!value && has_waveform) cards_.fail(quote(words[0]) + " has a waveform but no DC value");
    return value.value_or(0);
  }

  void fix(index id, double volts) {
    const double earlier = volts_.emplace(id, volts).first->second;
    if (earlier != volts)
      cards_.fail("the node " + quote(nodes_.text(id)) + " is held at both " + to_text(earlier) +
                  " V and " + to_text(volts) + " V");
  }

  graph_file finish() {
    indices vertex;
    const auto labels = std::make_shared<ordered_labels>(std::move(nodes_), vertex);
    labels->ignore_case();
    for (circuit_line& e : lines_) e = {vertex[e.from], vertex[e.to], e.resistance, e.line};
    graph_file file = finish_circuit(builder_, vertex_names(labels), lines_);
    file.units = {"V", "A"};
    if (builder_.options.keep_coordinates) file.coordinates = places_in(file.names, vertex[ground]);
    for (const auto& [id, volts] : volts_) file.conditions.fixed.emplace_back(vertex[id], volts);
    for (const arc& source : currents_) {
      file.load[vertex[source.from]] -= source.weight;
      file.load[vertex[source.to]] += source.weight;
    }
    for (const auto& [from, to, farads] : capacitors_) {
      if (farads == 0 || from == to) continue;
      if (farads < 0 || (from != ground && to != ground)) {
        ++file.floating_capacitors;
        continue;
      }
      file.capacities.resize(vertex.size(), 0.0);
      file.capacities[vertex[from == ground ? to : from]] += farads;
    }
    return file;
  }

  graph_builder& builder_;
  spice_cards cards_;
  label_table nodes_;
  std::vector<circuit_line> lines_;
  std::vector<arc> currents_;
  std::map<index, double> volts_{{ground, 0}};
  std::vector<arc> capacitors_;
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
        (word[0] == '.' && is_one_of(lower_case(word), {".end", ".op"}) && trim(line).empty()))
      return true;
  }
  return false;
}

graph_file read_spice(graph_builder& builder) {
  return netlist_reader(builder).read();
}

}  // namespace hypercircle::detail
