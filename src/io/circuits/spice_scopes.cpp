// Which words of an unknown card are nodes depends on the simulator. So any word that is the name
// of a node keeps that node, and any that is the name of an element lets that element pass.

#include "io/circuits/spice_scopes.hpp"

#include "io/circuits/spice_elements.hpp"

namespace hypercircle::detail {
namespace {

// A card that is reducible unless a later one turns out to need it.
struct candidate {
  line_range lines;
  std::vector<std::string> words;  // its name, its nodes, and a subcircuit or a model
  double value;                    // or an instance's multiplier
};

// How many words after the name are sure to be nodes.
std::size_t sure_node_count(const spice_card& card) {
  const char kind = card.words[0][0];
  const std::size_t plain = card.words.size() - std::min(card.words.size(), 2 * card.assignments);
  if (kind == 'x') return std::max<std::size_t>(plain, 2) - 2;
  const auto is_among = [kind](std::string_view kinds) { return kinds.find(kind) != kinds.npos; };
  const std::size_t usual = is_among("mst") ? 4 : is_among("qjz") ? 3 : is_among("ka") ? 0 : 2;
  return std::min(usual, card.words.size() - 1);
}

class card_sorter {
 public:
  card_sorter(line_reader& lines, bool allows_negative) : lines_(lines), cards_(lines, text_) {
    all_.is_signed = allows_negative;
    open_.push_back(add_scope(""));
  }

  sorted_netlist sort() {
    take_title(cards_.title());
    while (const spice_card* card = cards_.next()) take(*card);
    const bool has_top = all_.scopes[0].passed_count + candidates_[0].size() > 0;
    if (is_in_commands_) lines_.fail("a .control has no .endc");
    if (open_.size() > 1) lines_.fail("a subcircuit has no .ends; is the file truncated?");
    if (!has_ended_ && (has_top || all_.scopes.size() == 1))
      lines_.fail("the netlist has no .end; is the file truncated?");
    all_.is_signed = all_.is_signed || cards_.has_signed_mark;
    state_.assign(all_.scopes.size(), state::unsettled);
    for (std::size_t k = 0; k < all_.scopes.size(); ++k) settle(k, 0);
    return std::move(all_);
  }

 private:
  enum class state { unsettled, settling, passive, other };

  std::size_t add_scope(const std::string& name) {
    all_.scopes.push_back({name});
    candidates_.emplace_back();
    may_flatten_.push_back(true);
    return all_.scopes.size() - 1;
  }
  spice_scope& scope() { return all_.scopes[open_.back()]; }

  // The first line stays as it is. Where the file is included in another, it is a card.
  void take_title(const spice_card& title) {
    if (title.words.empty() || title.words[0][0] == '*') return;
    if (title.words[0][0] == '.') return take(title);
    if (title.words.size() > 3 && value_of(title)) return pass(title, scope());
    for (const std::string& word : title.words) mention(word, scope());
  }

  void take(const spice_card& card) {
    const std::string& name = card.words[0];
    if (has_ended_ && name != ".end" && !card.is_command)
      card.fail("this card follows .end, where some simulators read on and others stop");
    if (!card.is_command && is_one_of(name, {".control", ".endc"})) {
      is_in_commands_ = name == ".control";
    } else if (is_in_commands_ || card.is_command) {
      mention_all(card, all_.scopes[0]);
    } else if (name[0] == '.') {
      take_dot_card(card);
    } else if (conditions_ > 0 || !propose(card)) {
      pass(card, scope());
    }
  }

  void take_dot_card(const spice_card& card) {
    const std::vector<std::string>& words = card.words;
    const std::string& name = words[0];
    if (name == ".subckt") return open_definition(card);
    if (name == ".ends" && open_.size() > 1) return open_.pop_back();
    may_flatten_[open_.back()] = false;
    has_ended_ = has_ended_ || name == ".end";
    const bool opens_section =
        is_one_of(name, {".if", ".alter"}) || (name == ".lib" && words.size() == 2);
    conditions_ += opens_section ? 1 : is_one_of(name, {".endif", ".endl"}) ? -1 : 0;
    conditions_ = std::max(conditions_, 0);
    if (name == ".global") all_.globals.insert(words.begin() + 1, words.end());
    if (name == ".model" && words.size() > 1) has_parameters_[words[1]] |= words.size() > 3;
    if (starts_with(name, ".inc") || name == ".lib") {
      all_.includes_files = true;
    } else if (!is_one_of(name, {".model", ".title", ".temp", ".tran", ".ac"})) {
      mention_all(card, scope());
    }
  }

  void open_definition(const spice_card& card) {
    if (card.words.size() < 2) card.fail("a subcircuit needs a name");
    if (open_.size() > deepest_nesting) card.fail("it is nested deeper than the limit of 100");
    may_flatten_[open_.back()] = false;
    const bool is_plain = card.assignments == 0 && open_.size() == 1 && conditions_ == 0;
    open_.push_back(add_scope(card.words[1]));
    const auto [entry, is_new] = definitions_.try_emplace(card.words[1], open_.back());
    may_flatten_[entry->second] = may_flatten_[open_.back()] = is_plain && is_new;
    const std::size_t plain = card.words.size() - std::min(card.words.size(), 2 * card.assignments);
    for (std::size_t k = 2; k < card.words.size(); ++k) {
      mention(card.words[k], scope());
      if (k >= plain || card.words[k] == "params:") continue;
      scope().ports.push_back(card.words[k]);
      scope().reducible.ports.push_back(scope().reducible.node(card.words[k], card));
    }
  }

  static std::optional<element_value> value_of(const spice_card& card) {
    try {
      return value_of_element(card);
    } catch (const input_error&) {
      return {};
    }
  }

  // Returns whether the card may be reducible.
  bool propose(const spice_card& card) {
    std::vector<std::string> words = card.words;
    const char kind = words[0][0];
    double value = 1;
    if (kind == 'x') {
      if (card.assignments == 1 && words.size() > 3 && words.end()[-2] == "m") {
        value = parse_spice_number(words.back()).value_or(0);
        words.resize(words.size() - 2);
      }
      if (words.size() < 2 || !(value > 0) ||
          card.words.size() - words.size() != 2 * card.assignments)
        return false;
    } else {
      const std::optional<element_value> found = kind == 'l' ? std::nullopt : value_of(card);
      if (!found || !found->is_plain) return false;
      value = found->value;
      const auto is_ground = [&](std::size_t k) { return is_one_of(words[k], {"0", "gnd"}); };
      if (kind == 'v' ? value != 0 || is_ground(1) || is_ground(2) : kind == 'c' && value < 0)
        return false;
      words.resize(3);
      if (!found->model.empty()) words.push_back(found->model);
    }
    candidates_[open_.back()].push_back({{card.line, card.last_line}, std::move(words), value});
    return true;
  }

  void pass(const spice_card& card, spice_scope& own) {
    ++own.passed_count;
    const std::size_t nodes = sure_node_count(card);
    for (std::size_t k = 1; k <= nodes; ++k) own.reducible.node(card.words[k], card);
    for (std::size_t k = 1; card.words[0][0] == 'x' && k < card.words.size(); ++k)
      all_.instantiated.insert(card.words[k]);
    const bool is_source = card.words[0][0] == 'v' || card.words[0][0] == 'i';
    const std::size_t end = is_source && card.assignments == 0 ? nodes + 1 : card.words.size();
    for (std::size_t k = 1; k < end; ++k) mention(card.words[k], own);
  }

  void mention_all(const spice_card& card, spice_scope& own) {
    for (std::size_t k = 1; k < card.words.size(); ++k) mention(card.words[k], own);
  }

  // The word may be an expression, or a name such as @r1[i] or v1#branch.
  void mention(const std::string& word, spice_scope& own) {
    const auto add = [&](const std::string& name) {
      own.mentioned.insert(name);
      if (name.find('.') != std::string::npos && !parse_spice_number(name))
        all_.mentioned_within.insert(name.substr(name.rfind('.') + 1));
    };
    add(word);
    if (parse_spice_number(word)) return;
    for (std::size_t begin = 0, end = 0; end != std::string::npos; begin = end + 1) {
      end = word.find_first_of("@[]#{}*+-/'\"<>!^?|&", begin);
      if (const std::string part = word.substr(begin, end - begin); !part.empty()) add(part);
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): its depth is limited
  bool is_reducible(const candidate& card, std::size_t k, std::size_t depth) {
    const spice_scope& own = all_.scopes[k];
    const std::string& name = card.words[0];
    const bool is_instance = name[0] == 'x';
    const auto definition = is_instance ? definitions_.find(card.words.back()) : definitions_.end();
    if (is_instance) all_.instantiated.insert(card.words.back());
    if (own.mentioned.count(name) > 0 || (k > 0 && all_.mentioned_within.count(name) > 0))
      return false;
    if (is_instance)
      return definition != definitions_.end() && settle(definition->second, depth + 1);
    if (name[0] == 'v') {  // Between nodes that stay anyway, it may be an ammeter.
      return own.mentioned.count(card.words[1]) + own.mentioned.count(card.words[2]) < 2;
    }
    if (name[0] == 'r' && card.value < 0 && !all_.is_signed) return false;
    if (card.words.size() == 3) return true;
    const auto model = has_parameters_.find(card.words[3]);
    return model == has_parameters_.end() ? !all_.includes_files : !model->second;
  }

  // Sorts a scope's candidates, and returns whether it holds nothing that must pass.
  // NOLINTNEXTLINE(misc-no-recursion): its depth is limited
  bool settle(std::size_t k, std::size_t depth) {
    if (state_[k] != state::unsettled || depth > deepest_nesting)
      return state_[k] == state::passive;
    state_[k] = state::settling;
    spice_scope& own = all_.scopes[k];
    for (candidate& card : candidates_[k]) {
      const bool reduces = is_reducible(card, k, depth);
      const spice_card whole{&lines_, card.lines.first, std::move(card.words)};
      reduces ? add_reducible(whole, card, own) : pass(whole, own);
    }
    candidates_[k] = {};
    state_[k] = may_flatten_[k] && own.passed_count == 0 ? state::passive : state::other;
    return state_[k] == state::passive;
  }

  void add_reducible(const spice_card& card, const candidate& found, spice_scope& own) {
    const std::vector<std::string>& words = card.words;
    spice_block& block = own.reducible;
    own.reducible_lines.push_back(found.lines);
    if (words[0][0] != 'x') {
      const index from = block.node(words[1], card);
      return block.elements.push_back(
          {words[0][0], from, block.node(words[2], card), found.value, card.line});
    }
    spice_instance instance{words[0],    words.back(), {},
                            found.value, card.line,    block.elements.size()};
    for (std::size_t k = 1; k + 1 < words.size(); ++k)
      instance.nodes.push_back(block.node(words[k], card));
    block.instances.push_back(std::move(instance));
  }

  line_reader& lines_;
  std::string text_;
  spice_cards cards_;
  sorted_netlist all_;
  std::vector<std::vector<candidate>> candidates_;  // of each scope, as are the next two
  std::vector<bool> may_flatten_;
  std::vector<state> state_;
  std::vector<std::size_t> open_;
  std::map<std::string, std::size_t> definitions_;
  std::map<std::string, bool> has_parameters_;  // for each model
  int conditions_ = 0;                          // open sections that a simulator may skip
  bool is_in_commands_ = false;
  bool has_ended_ = false;
};

}  // namespace

sorted_netlist sort_cards(line_reader& lines, bool allows_negative) {
  return card_sorter(lines, allows_negative).sort();
}

}  // namespace hypercircle::detail
