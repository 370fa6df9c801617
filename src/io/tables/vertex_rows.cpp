// Tables that have a row for each vertex: which column names it, and which columns are its values.

#include <set>

#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/vertex_tables.hpp"

namespace hypercircle::detail {
namespace {

// Values, unlike labels, are often fractions or repeated. A column of distinct whole numbers
// counts as labels even if the graph lacks them, so that a wrong label is reported.
bool starts_with_labels(const std::vector<table_row>& rows, const vertex_names& names,
                        bool are_all) {
  std::set<std::string> seen;
  for (const table_row& row : rows) {
    if (!is_number(row[0])) return true;
    if (names.find(row[0]) || (parse_integer(row[0]).value_or(0) > 0)) seen.insert(row[0]);
  }
  return 2 * seen.size() > rows.size() ||
         (are_all && rows.size() < names.size() && rows.size() < 300);
}

// One number a line, as in 0,5, looks like two columns.
bool has_lone_decimal_commas(line_reader& lines, const vertex_names& names) {
  std::vector<table_row> rows;
  bool has_comma = false;
  for (std::string_view text = lines.preview(); !text.empty() && rows.size() < 400;) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || is_comment_mark(line[0]) ||
        (rows.empty() && line.find(',') == std::string_view::npos && !is_number(line)))
      continue;
    if (!is_number(line) || line[0] == ',') return false;
    has_comma = has_comma || line.find(',') != std::string_view::npos;
    rows.push_back({std::string(line.substr(0, line.find(',')))});
  }
  return has_comma && !starts_with_labels(rows, names, lines.preview_is_whole());
}

class vertex_table_reader {
 public:
  vertex_table_reader(line_reader& lines, const vertex_files& files, table_kind kind,
                      const table_row& usual, decimal_mark decimal)
      : lines_(lines),
        files_(files),
        kind_(kind),
        is_marked_(starts_with(lines.preview(), unlabelled_mark)),
        rows_(lines, files.subject(), {decimal}, files.remarks),
        width_(
            std::max(sample().empty() ? 2 : sample()[0].fields.size(), rows_.headings().size())) {
    if (!rows_.heading_ambiguity().empty())
      rows_.fail_whole(rows_.heading_ambiguity() + "; give every column a heading");
    find_label_column();
    find_value_columns(usual);
    holds_words_ = kind == table_kind::groups ||
                   (kind == table_kind::zones && rows_.is_text(value_columns_[0]));
  }

  vertex_table read() {
    const std::size_t size = files_.rows_in_order();
    const bool is_lone_row = files_.sink == nullptr && !needs_labels() &&
                             rows_.headings().empty() && rows_.sample_is_whole() &&
                             sample().size() == 1;
    if (is_lone_row && size > 2 && width_ == size && !rows_.is_text(0)) return read_one_row();
    vertex_table result = files_.empty_table(lines_, value_columns_.size());
    // Columns with no names get the headings 0, 1, ... from pandas, and only one row too many shows
    // it.
    const bool may_have_header = files_.sink == nullptr && label_column_ == no_column &&
                                 rows_.headings().empty() && !sample().empty() &&
                                 (counts_columns(sample()[0].fields) || holds_words_);
    bool is_shifted = false;
    std::size_t count = 0;
    for (; rows_.next(); ++count) {
      if (rows_.size() > width_)
        rows_.fail("the row has " + counted(rows_.size(), "field") + ", but the first has " +
                   std::to_string(width_));
      if (label_column_ == no_column && count == size) {
        if (!may_have_header || std::exchange(is_shifted, true))
          rows_.fail("there are more rows than the graph's " +
                     counted(count, "vertex", "vertices") + error_bound());
        for (values& column : result.columns)
          std::rotate(column.begin(), column.begin() + 1, column.end());
        result.is_listed[--count] = false;
        note(note_code::assumed, "took the first row as a header, since there is one row too many");
      }
      take_row(result, label_column_ == no_column ? count : files_.vertex_in(rows_, label_column_));
    }
    if (count == 0) lines_.fail_at(0, "the file holds no values");
    if (label_column_ == no_column && count < size)
      rows_.fail("the file ends after " + counted(count, "row") + ", but the graph has " +
                 counted(size, "vertex", "vertices") + error_bound());
    rows_.finish();
    if (const auto told = groups_.lookalikes()) note(note_code::assumed, *told);
    return result;
  }

 private:
  const std::vector<sampled_row>& sample() const { return rows_.sample().rows; }
  bool needs_labels() const { return kind_ == table_kind::labelled || kind_ == table_kind::groups; }
  void note(note_code code, const std::string& text) const {
    files_.remarks.push_back({code, lines_.name() + ": " + text});
  }
  std::string error_bound() const {
    return width_ > 1 && !is_marked_ ? "; and its first column does not name vertices" : "";
  }

  // An index that counts the rows is their position, unless the graph has just those names.
  bool is_positional_index() const {
    const vertex_names& names = files_.names;
    if (needs_labels() || !rows_.sample().counts_rows(0) ||
        (rows_.sample_is_whole() && sample().size() != names.size()))
      return false;
    const auto first = static_cast<std::size_t>(*parse_integer(sample()[0].fields[0]));
    return !names.find(std::to_string(first)) ||
           (rows_.sample_is_whole() && !names.find(std::to_string(first + names.size() - 1)));
  }

  bool starts_with_vertex(std::size_t column) const {
    return !sample().empty() && column < sample()[0].fields.size() &&
           files_.names.find(sample()[0].fields[column]);
  }

  void find_label_column() {
    const table_row& headings = rows_.headings();
    const std::size_t index_count = rows_.index_columns();
    if (width_ == 1 && !needs_labels()) return;
    width_ = std::max<std::size_t>(width_, 2);
    std::optional<std::size_t> named = named_vertices(headings, false);
    if (const auto loose = named_vertices(headings, true); !named && loose) {
      if (*loose == 0 ||
          (starts_with_vertex(*loose) && (*loose == index_count || rows_.is_text(*loose)) &&
           width_ > index_count + 1))
        named = loose;
    }
    if (named) {
      label_column_ = *named;
    } else if (index_count > 0 && index_count + 1 < width_ && rows_.is_text(index_count) &&
               rows_.sample().counts_rows(0) && starts_with_vertex(index_count)) {
      label_column_ = index_count;
    } else if (index_count > 0) {
      if (is_positional_index())
        return note(
            note_code::assumed,
            "took the rows in the order of the vertices, since the index does not name them");
      label_column_ = 0;
    } else if (needs_labels() ||
               (!is_marked_ && !(kind_ == table_kind::coordinates && width_ == 2) &&
                first_column_has_labels())) {
      label_column_ = 0;
    }
  }

  bool first_column_has_labels() const {
    std::vector<table_row> rows;
    for (const sampled_row& row : sample()) rows.push_back({row.fields[0]});
    return starts_with_labels(rows, files_.names, rows_.sample_is_whole());
  }

  void find_value_columns(const table_row& usual) {
    const table_row& headings = rows_.headings();
    for (std::size_t c = rows_.index_columns(); c < width_; ++c) {
      if (c != label_column_) value_columns_.push_back(c);
    }
    // Keeps the columns that pass the test, if there are any.
    const auto prefer = [&](const auto& test) {
      std::vector<std::size_t> kept;
      std::copy_if(value_columns_.begin(), value_columns_.end(), std::back_inserter(kept), test);
      for (const std::size_t c : value_columns_) {
        if (!kept.empty() && !test(c) && kind_ != table_kind::coordinates)
          note(note_code::dropped, "left out " + rows_.describe_column(c));
      }
      if (!kept.empty()) value_columns_ = std::move(kept);
    };
    const auto heading_of = [&](std::size_t c) {
      return c < headings.size() ? plain_heading(headings[c]) : "";
    };
    prefer(
        [&](std::size_t c) { return std::count(usual.begin(), usual.end(), heading_of(c)) > 0; });
    if (kind_ != table_kind::groups) prefer([&](std::size_t c) { return !rows_.is_text(c); });
    if (kind_ != table_kind::coordinates) {
      prefer([&](std::size_t c) {
        return !is_one_of(heading_of(c),
                          {"id", "index", "name", "label", "lat", "lon", "latitude", "longitude"});
      });
    } else if (value_columns_.size() == 2 && heading_of(value_columns_[0]) == "y") {
      std::swap(value_columns_[0], value_columns_[1]);
    }
    if (value_columns_.empty()) rows_.fail_whole("the file has no column of values");
  }

  void take_row(vertex_table& result, std::size_t v) {
    if (result.is_listed[v]) rows_.fail("vertex " + quote(files_.names[v]) + " is listed twice");
    result.is_listed[v] = true;
    for (std::size_t c = 0; c < value_columns_.size(); ++c) {
      const double value = holds_words_ ? groups_.insert(rows_.label(value_columns_[c]))
                                        : rows_.number(value_columns_[c]);
      if (files_.sink != nullptr) {
        files_.sink->put(v, label_column_ != no_column, c, value);
      } else {
        result.columns[c][v] = value;
      }
    }
  }

  vertex_table read_one_row() {
    vertex_table result{{values(width_)}, std::vector<bool>(width_, true)};
    rows_.next();
    for (std::size_t v = 0; v < width_; ++v) result.columns[0][v] = rows_.number(v);
    note(note_code::assumed, "took the one row as a value for each vertex");
    return result;
  }

  line_reader& lines_;
  const vertex_files& files_;
  table_kind kind_;
  bool is_marked_;
  table rows_;
  std::size_t width_;
  std::size_t label_column_ = no_column;
  std::vector<std::size_t> value_columns_;
  bool holds_words_ = false;
  label_table groups_;
};

}  // namespace

vertex_table vertex_files::read_rows(line_reader& lines, table_kind kind,
                                     const table_row& usual) const {
  const bool needs_labels = kind == table_kind::labelled || kind == table_kind::groups;
  decimal_mark mark = needs_labels && find_separator(lines.preview(), false) == ','
                          ? decimal_mark::detect
                          : decimal;
  if (!needs_labels && mark == decimal_mark::detect && has_lone_decimal_commas(lines, names)) {
    mark = decimal_mark::comma;
    remarks.push_back(
        {note_code::decimal_comma, lines.name() + ": read one number a line, with decimal commas"});
  }
  return vertex_table_reader(lines, *this, kind,
                             kind == table_kind::coordinates ? table_row{"x", "y"} : usual, mark)
      .read();
}

}  // namespace hypercircle::detail
