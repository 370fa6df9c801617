// Edge lists: SNAP, KONECT, NetworkX, CSV and TSV.

#include "io/formats/graph_builder.hpp"
#include "io/text/table.hpp"

namespace hypercircle::detail {
namespace {

constexpr std::size_t no_column = std::numeric_limits<std::size_t>::max();

// "From Node", "from_node" and "FromNodeId" all become "from".
std::string plain_heading(std::string_view heading) {
  std::string plain;
  for (const char c : lower_case(heading)) {
    if (is_digit(c) || (c >= 'a' && c <= 'z')) plain += c;
  }
  for (const std::string_view filler : {"id", "node", "vertex", "bus", "name"}) {
    const std::size_t at = plain.find(filler);
    if (at != std::string::npos && plain.size() > filler.size()) plain.erase(at, filler.size());
  }
  return plain;
}

// The columns that a header names as an edge's two ends. Short names count only in pairs, and only
// with `loosely`, since they could be vertices.
std::optional<std::pair<std::size_t, std::size_t>> named_ends(const table::row& header,
                                                              bool loosely) {
  std::vector<std::string> plain;
  for (const std::string& heading : header) plain.push_back(plain_heading(heading));
  const auto column = [&](std::string_view name) {
    return static_cast<std::size_t>(std::find(plain.begin(), plain.end(), name) - plain.begin());
  };
  using names = std::pair<std::string_view, std::string_view>;
  for (const auto& [first, second] : {names{"source", "target"},
                                      {"from", "to"},
                                      {"src", "dst"},
                                      {"src", "dest"},
                                      {"source", "destination"},
                                      {"origin", "destination"}}) {
    if (column(first) < plain.size() && column(second) < plain.size())
      return std::make_pair(column(first), column(second));
  }
  if (!loosely) return {};
  for (const auto& [first, second] : {names{"u", "v"},
                                      {"i", "j"},
                                      {"1", "2"},
                                      {"0", "1"},
                                      {"a", "b"},
                                      {"f", "t"},
                                      {"start", "end"},
                                      {"tail", "head"}}) {
    if (column(first) < plain.size() && column(second) < plain.size())
      return std::make_pair(column(first), column(second));
  }
  return {};
}

bool is_weight_heading(std::string_view heading) {
  return is_one_of(lower_case(heading), {"weight", "conductance"});
}

class edge_list_reader {
 public:
  explicit edge_list_reader(graph_builder& builder) : builder_(builder), rows_(builder.lines) {}

  graph_file read() {
    refuse_bipartite();
    find_columns();
    label_table labels;
    const auto name = [&](index id) { return labels.text(id); };
    while (rows_.next()) {
      check_width();
      const index from = labels.insert(rows_.label(source_));
      const index to = labels.insert(rows_.label(target_));
      builder_.add(from, to, weight(), builder_.lines.line_number(), name);
    }
    if (rows_.late_comments() > 0)
      builder_.note("skipped " + counted(rows_.late_comments(), "comment line") +
                    " among the edges; quote a label that starts with # or %");
    return builder_.finish(std::move(labels));
  }

 private:
  void refuse_bipartite() const {
    std::string_view text = builder_.lines.preview();
    std::string_view first = take_line(text);
    if (take_word(first) == "%" && take_word(first) == "bip") {
      builder_.lines.fail_at(1,
                             "this KONECT graph is bipartite, and numbers each side from 1; give "
                             "the two sides different labels");
    }
  }

  // The share of the sample's rows after `row` that satisfy `test` in this column.
  template <class Test>
  double share_below(std::size_t row, std::size_t column, Test test) const {
    const auto& sample = rows_.sample();
    const auto count =
        std::count_if(sample.begin() + static_cast<std::ptrdiff_t>(row) + 1, sample.end(),
                      [&](const table::row& r) { return column < r.size() && test(r[column]); });
    return count == 0 ? 0
                      : static_cast<double>(count) / static_cast<double>(sample.size() - row - 1);
  }

  // A header names the two ends, or has words above numbers. Some weights may be spoiled.
  bool is_header(std::size_t k) const {
    const table::row& row = rows_.sample()[k];
    const auto is_number = [](const std::string& field) { return parse_number(field).has_value(); };
    if (named_ends(row, false)) return true;
    if (std::any_of(row.begin(), row.end(), is_number)) return false;
    for (std::size_t c = 0; c < row.size(); ++c) {
      if (share_below(k, c, is_number) >= (c < 2 ? 1 : 0.5)) return true;
    }
    // Such as "node1,node2" above labels that are nothing like it.
    const auto is_unlike = [&](const std::string& field) {
      return field != row[0] && field != row[1] && field.compare(0, 4, row[0], 0, 4) != 0;
    };
    return row.size() > 1 && row[0].size() > 4 && named_ends(row, true) &&
           share_below(k, 0, is_unlike) == 1 && share_below(k, 1, is_unlike) == 1;
  }

  // An edge whose weight is empty or spoiled must not pass for a title or a header.
  bool has_ends_used_below(std::size_t k) const {
    const auto& sample = rows_.sample();
    const table::row& row = sample[k];
    if (row.size() < 2 || named_ends(row, false) || is_weight_heading(row.back())) return false;
    return std::any_of(sample.begin() + static_cast<std::ptrdiff_t>(k) + 1, sample.end(),
                       [&](const table::row& r) {
                         return r.size() > 1 &&
                                std::find_first_of(r.begin(), r.begin() + 2, row.begin(),
                                                   row.begin() + 2) != r.begin() + 2;
                       });
  }

  void find_columns() {
    const auto& sample = rows_.sample();
    std::size_t heading = 0;
    for (std::size_t k = 0; k < std::min<std::size_t>(sample.size(), 10); ++k) {
      const bool is_title = k == heading && sample[k].size() != rows_.width() &&
                            !parse_number(sample[k][0]) &&
                            (sample[k].size() == 1 || !parse_number(sample[k].back()));
      const bool follows_edges = k > heading && sample[heading].size() == rows_.width() &&
                                 parse_number(sample[heading].back());
      if (has_ends_used_below(k)) break;
      if ((is_header(k) && !follows_edges && (k == heading || sample[k].size() > 1)) || is_title)
        heading = k + 1;
      if (heading == k + 1 && sample[k].size() >= rows_.width() && named_ends(sample[k], false))
        break;
    }
    const std::size_t rest = sample.size() - heading;
    header_ = rows_.skip_heading([&](const table::row& /*row*/) { return sample.size() > rest; },
                                 builder_.remarks);
    if (const auto ends = named_ends(header_, true)) {
      std::tie(source_, target_) = *ends;
    } else if (header_.size() > 2 && header_[0].empty()) {
      std::tie(source_, target_) = std::make_pair(1, 2);  // after the index that pandas and R write
    }
    if (builder_.wants_weights() && !sample.empty()) weight_ = find_weight();
  }

  std::size_t find_weight() {
    const std::string& wanted = builder_.options.weight_attribute;
    const table::row& first = rows_.sample()[0];
    has_dictionaries_ = first.size() == 3 && starts_with(first[2], "{");
    if (has_dictionaries_) return 2;
    if (!wanted.empty()) {
      const std::size_t named = find_heading(header_, wanted);
      if (named < header_.size()) return named;
      const auto number = parse_digits(wanted);
      if (!(number && *number > 0))
        builder_.lines.fail_at(0, "no column is named " + quote(wanted));
      return static_cast<std::size_t>(*number - 1);
    }
    const auto usual = std::find_if(header_.begin(), header_.end(), is_weight_heading);
    if (usual != header_.end()) return static_cast<std::size_t>(usual - header_.begin());
    std::vector<std::size_t> numeric;
    for (std::size_t c = 0; c < std::max(header_.size(), rows_.width()); ++c) {
      const bool is_other =
          c < header_.size() &&
          is_one_of(plain_heading(header_[c]), {"", "id", "key", "index", "edge", "time",
                                                "timestamp", "date", "year", "label", "type"});
      const auto has_number = [c](const table::row& r) {
        return c < r.size() && parse_number(r[c]);
      };
      if (c != source_ && c != target_ && !is_other &&
          std::any_of(rows_.sample().begin(), rows_.sample().end(), has_number))
        numeric.push_back(c);
    }
    if (numeric.empty()) {
      if (rows_.width() > 2) builder_.note("found no column of weights, so each edge has weight 1");
      return no_column;
    }
    const auto describe = [&](std::size_t c) {
      return "column " + (c < header_.size() ? quote(header_[c]) : std::to_string(c + 1));
    };
    if (numeric.size() > 1 && !header_.empty()) {
      builder_.lines.fail_at(
          0, "both " + describe(numeric[0]) + " and " + describe(numeric[1]) +
                 " could hold the weights; choose with --weight-attribute, or use --weights unit");
    }
    if (!header_.empty() || rows_.width() > 3) {
      builder_.note("took " + describe(numeric[0]) +
                    (builder_.options.weights == weight_meaning::resistance ? " as resistances"
                                                                            : " as conductances") +
                    "; see --weights and --weight-attribute");
    }
    return numeric[0];
  }

  // A row that is wider than the rest may hide a weight, or belong to another format.
  void check_width() const {
    const bool may_vary = rows_.separator() != ' ' && (weight_ != no_column || rows_.width() > 2) &&
                          rows_.separator() != ',';
    if (rows_.size() <= std::max(rows_.width(), header_.size()) || may_vary ||
        (!builder_.wants_weights() && rows_.size() == 3))
      return;
    rows_.fail("the row has " + counted(rows_.size(), "field") + ", but most have " +
               std::to_string(rows_.width()) +
               "; if this is not an edge list, name its format with --format");
  }

  double weight() {
    if (weight_ == no_column) return 1;
    if (!has_dictionaries_)
      return rows_.number(weight_, builder_.options.weights == weight_meaning::resistance);
    const std::string& wanted = builder_.options.weight_attribute;
    const std::string key = "'" + (wanted.empty() ? "weight" : wanted) + "':";
    std::string_view text = rows_.label(weight_);
    const std::size_t at = text.find(key);
    if (at == std::string_view::npos && !wanted.empty())
      rows_.fail("the edge has no attribute " + quote(wanted));
    if (at == std::string_view::npos) return 1;
    text.remove_prefix(at + key.size());
    return builder_.number(trim(text.substr(0, text.find_first_of(",}"))));
  }

  graph_builder& builder_;
  table rows_;
  table::row header_;
  std::size_t source_ = 0;
  std::size_t target_ = 1;
  std::size_t weight_ = no_column;
  bool has_dictionaries_ = false;
};

}  // namespace

graph_file read_edge_list(graph_builder& builder) {
  return edge_list_reader(builder).read();
}

}  // namespace hypercircle::detail
