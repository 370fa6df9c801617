#include "io/circuits/matpower_tables.hpp"

#include "io/circuits/matlab_tokens.hpp"
#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t most_case_columns = 1000;
constexpr std::size_t longest_target = 1000;  // in tokens

class case_parser {
 public:
  explicit case_parser(line_reader& lines) : lines_(lines), at_(lines) {}

  case_tables parse() {
    for (; at_.kind() != matlab_tokens::end_of_file; at_.advance()) {
      if (!at_.ends_statement()) statement();
    }
    for (const char* name : {"baseMVA", "bus", "gen", "branch"}) {
      if (tables_.count(name) == 0)
        lines_.fail_at(0, "the case has no " + prefix_ + name + "; is the file truncated?");
    }
    return std::move(tables_);
  }

 private:
  void statement() {
    line_ = lines_.line_number();
    std::vector<std::string> left;
    for (; !at_.ends_statement() && (at_.kind() != '=' || at_.is_in_brackets()); at_.advance()) {
      if (left.size() < longest_target) left.emplace_back(at_.text());
    }
    if (left.empty()) left.emplace_back("=");
    const bool is_operation = left[0].find_first_of("+-*/\\^|&") != std::string::npos;  // as in +=
    const bool assigns = at_.kind() == '=' && !is_operation && left.size() < longest_target &&
                         (left.size() == 1 || left[0] == "[" || is_one_of(left[1], {"(", "{"})) &&
                         !is_one_of(left[0], {"if", "for", "while", "="});
    if (left[0] == "function" && tables_.empty()) {
      // Version 1 of the format returns the tables themselves, and version 2 a struct.
      prefix_ = left.size() == 2 ? left[1] + "." : left.size() == 4 ? left[2] + "." : "";
    } else if (assigns) {
      assignment(left);
    } else if (!is_one_of(left[0], {"end", "endfunction", "return", "define_constants"})) {
      refuse("the statement that starts with " + quote(left[0]) + " may change the case");
    }
    while (!at_.ends_statement()) at_.advance();
  }

  void assignment(const std::vector<std::string>& left) {
    for (std::size_t k = 0; k < (left[0] == "[" ? left.size() : 1); ++k) {
      const std::string name =
          starts_with(left[k], prefix_) ? left[k].substr(prefix_.size()) : std::string("?");
      const bool is_needed = is_one_of(name, {"baseMVA", "bus", "gen", "branch"});
      if ((is_needed || name == "dcline") && left.size() == 1 && tables_.count(name) == 0)
        return read_table(left[k], tables_[name]);
      if (name == "gencost") read_costs(left.size() == 1);
      const bool is_whole_case = name.empty() || left[k] + "." == prefix_;
      if (is_needed || (is_whole_case && !tables_.empty()))
        refuse("this statement changes " + left[k]);
    }
  }

  void read_costs(bool is_whole_table) {
    case_table costs{1, {}, {}};
    try {
      if (is_whole_table) read_table("gencost", costs);
    } catch (const input_error&) {
      costs = {1, {}, {}};
    }
    tables_["gencost"] = std::move(costs);
  }

  void read_table(const std::string& name, case_table& table) {
    const auto end_row = [&] {
      const std::size_t count = table.numbers.size() - table.lines.size() * table.width;
      if (count == 0) return;
      if (!table.lines.empty() && count != table.width)
        lines_.fail("this row of " + name + " has " + counted(count, "number") +
                    ", but the first has " + std::to_string(table.width));
      if (count > most_case_columns) lines_.fail("the row is past the limit of 1,000 columns");
      table.width = count;
      table.lines.push_back(lines_.line_number());
    };
    at_.advance();
    if (at_.kind() == '[') {
      for (at_.advance(); at_.kind() != ']'; at_.advance()) {
        if (at_.kind() == ';' || at_.kind() == '\n') {
          end_row();
        } else if (at_.kind() != ',') {
          table.numbers.push_back(number(name));
        }
      }
    } else {
      table.numbers.push_back(number(name));
    }
    end_row();
    at_.advance();
    line_ = lines_.line_number();
    if (!at_.ends_statement()) refuse(quote(at_.text()) + " changes " + name);
  }

  double number(const std::string& name) {
    const std::optional<double> value = parse_number(at_.text());
    line_ = lines_.line_number();
    if (at_.kind() == matlab_tokens::end_of_file || at_.text().empty())
      lines_.fail(name + " has no value; is the file truncated?");
    if (!value) refuse(name + " holds " + quote(at_.text()) + ", which is not a plain number");
    return *value;
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    lines_.fail_at(line_, cause +
                              "; only tables of numbers can be read, so load the case in MATPOWER "
                              "and write it again with savecase");
  }

  line_reader& lines_;
  matlab_tokens at_;
  std::string prefix_ = "mpc.";
  std::size_t line_ = 0;
  case_tables tables_;
};

}  // namespace

case_tables read_case_tables(line_reader& lines) {
  return case_parser(lines).parse();
}

}  // namespace hypercircle::detail
