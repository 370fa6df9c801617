#include "io/graphs/edge_columns.hpp"

#include "io/tables/column_names.hpp"

namespace hypercircle::detail {
namespace {

using label_set = std::set<std::string_view>;

label_set labels_in(const table& rows, std::size_t column) {
  label_set labels;
  for (const sampled_row& row : rows.sample().rows) {
    if (column < row.fields.size()) labels.insert(row.fields[column]);
  }
  return labels;
}

std::size_t common(const label_set& a, const label_set& b) {
  return static_cast<std::size_t>(std::count_if(
      a.begin(), a.end(), [&](std::string_view label) { return b.count(label) > 0; }));
}

template <class Test>
std::size_t rows_where(const table& rows, const Test& test) {
  return static_cast<std::size_t>(std::count_if(
      rows.sample().rows.begin(), rows.sample().rows.end(),
      [&](const sampled_row& r) { return r.fields.size() >= rows.width() && test(r.fields); }));
}

// Whether the first column may number or name the rows, with the ends in the next two.
// Lists of weighted paths and trees also start with a count. So the other reading must make a
// better graph: the usual one has loops or no common ends, or the third column is much like the
// second.
bool may_start_with_row_ids(const table& rows) {
  const std::size_t count = rows.sample().rows.size();
  if (rows.width() < 3 || count < 2) return false;
  const label_set first = labels_in(rows, 0);
  const label_set second = labels_in(rows, 1);
  const label_set third = labels_in(rows, 2);
  const bool is_labels = std::all_of(third.begin(), third.end(), [](std::string_view x) {
    return !starts_with(x, "{") && (parse_integer(x) || !is_number(x));
  });
  if (first.size() < count || !is_labels ||
      rows_where(rows, [](const table_row& r) { return r[1] == r[2]; }) > 0)
    return false;
  const bool counts = rows.sample().counts_rows(0);
  if (!rows.headings().empty() && heads_edge_ids(rows.headings()[0])) return true;
  if (counts && rows.is_text(1) && rows.is_text(2)) return true;
  if (common(second, third) == 0)
    return counts && count > 2 &&
           rows_where(rows, [](const table_row& r) { return r[0] == r[1]; }) > 0;
  if (common(first, second) == 0) return second.size() > 1 && (counts || !rows.headings().empty());
  if (!counts) return false;
  const auto steps = rows_where(rows, [](const table_row& r) {
    return parse_integer(r[1]) == parse_integer(r[0]).value_or(0) + 1;
  });
  const bool is_alike = 2 * common(second, third) >= std::max(second.size(), third.size());
  return rows_where(rows, [](const table_row& r) { return r[0] == r[1]; }) > 0 ||
         (is_alike && count >= 5 && steps + 1 < count);
}

void find_ends(const table& rows, const read_options& options, edge_columns& columns) {
  if (options.source_column.empty() != options.target_column.empty())
    rows.fail_whole("only one end's column is named", error_code::ambiguous_ends);
  if (!options.source_column.empty()) {
    columns = {rows.column_named(options.source_column), rows.column_named(options.target_column)};
    if (columns.source == columns.target) rows.fail_whole("both ends are given the same column");
    return;
  }
  if (!rows.heading_ambiguity().empty())
    rows.fail_whole(rows.heading_ambiguity(), error_code::ambiguous_ends);
  const table_row& headings = rows.headings();
  if (const auto ends = named_ends(headings, true)) {
    columns = {ends->first, ends->second};
    for (std::size_t c = 0;
         rows.has_commented_headings() && c < std::max(ends->first, ends->second); ++c) {
      if (c != std::min(ends->first, ends->second) && !heads_weights(headings[c]) &&
          !heads_other_data(headings[c]) && headings[c] != "w")
        rows.fail_whole(
            "the comment above the data may be a header that puts the ends in other columns",
            error_code::ambiguous_ends);
    }
    return;
  }
  std::size_t first = headings.size() > 2 ? std::min(rows.index_columns(), headings.size() - 2) : 0;
  while (first + 2 < headings.size() && heads_weights(headings[first])) ++first;
  columns = {first, first + 1};
  const bool names_weight = headings.size() > 2 && heads_weights(headings[2]);
  if (first == 0 && !names_weight && options.weight_attribute != "3" &&
      may_start_with_row_ids(rows))
    rows.fail_whole("the first column may number the rows, with the ends in the next two",
                    error_code::ambiguous_ends);
}

// Whether a column of numbers that is not called weight or the like may hold the weights. Our own
// files of indicators have always opened as graphs.
void check_heading(const table& rows, const graph_builder& builder, std::size_t column) {
  const std::string heading = column < rows.headings().size() ? rows.headings()[column] : "";
  const bool is_unnamed = trim(heading).empty() || parse_digits(heading);
  if (is_unnamed || builder.knows_meaning() || heads_lengths(heading) ||
      is_one_of(plain_heading(heading), {"value", "w", "indicator"}))
    return;
  rows.fail_whole(rows.describe_column(column) +
                      " has numbers, but its heading does not say that they are weights",
                  error_code::ambiguous_weights);
}

std::size_t find_weight(const table& rows, graph_builder& builder, const edge_columns& columns) {
  const table_row& headings = rows.headings();
  if (!builder.options.weight_attribute.empty())
    return rows.column_named(builder.options.weight_attribute);
  std::vector<std::size_t> named;
  std::vector<std::size_t> numeric;
  for (std::size_t c = rows.index_columns(); c < std::max(headings.size(), rows.width()); ++c) {
    if (c == columns.source || c == columns.target) continue;
    const std::string heading = c < headings.size() ? headings[c] : "";
    if (heads_weights(heading)) named.push_back(c);
    const bool is_row_number = c < columns.source && rows.sample().counts_rows(c);
    if (!heads_other_data(heading) && !is_row_number && rows.sample().numeric_share(c) > 0)
      numeric.push_back(c);
  }
  const std::vector<std::size_t>& found = named.empty() ? numeric : named;
  if (found.empty()) {
    if (rows.width() > 2 + rows.index_columns())
      builder.note(note_code::assumed, "found no column of weights, so each edge has weight 1");
    return no_column;
  }
  if (found.size() > 1 && !headings.empty()) {
    rows.fail_whole("both " + rows.describe_column(found[0]) + " and " +
                        rows.describe_column(found[1]) + " could hold the weights",
                    error_code::ambiguous_weights);
  }
  if (named.empty()) check_heading(rows, builder, found[0]);
  return found[0];
}

// Gephi gives each edge a type. Rows with ids of their own may be parallel lines.
void find_declarations(const table& rows, graph_builder& builder, const edge_columns& columns) {
  const std::size_t count = rows.sample().rows.size();
  bool has_ids = false;
  for (std::size_t c = 0; c < std::min(rows.headings().size(), rows.width()); ++c) {
    const auto is_all = [&](std::string_view word) {
      return rows_where(rows, [&](const table_row& r) { return lower_case(r[c]) == word; }) ==
             count;
    };
    if (c == columns.source || c == columns.target) continue;
    if (plain_heading(rows.headings()[c]) == "signed" && is_all("true"))
      builder.allowed = signs::any;
    if (is_all("undirected")) builder.two_way = two_way_pairs::parallel;
    if (is_all("undirected") || is_all("directed")) return;
    has_ids = has_ids || (heads_ids(rows.headings()[c]) && labels_in(rows, c).size() == count);
  }
  if (has_ids) builder.two_way = two_way_pairs::ambiguous;
}

}  // namespace

edge_columns find_edge_columns(const table& rows, graph_builder& builder) {
  edge_columns columns;
  find_ends(rows, builder.options, columns);
  find_declarations(rows, builder, columns);
  if (rows.sample().rows.empty()) return columns;
  const table_row& first = rows.sample().rows[0].fields;
  columns.has_dictionaries =
      rows.headings().empty() && first.size() > 2 && starts_with(first.back(), "{");
  if (columns.has_dictionaries) {
    columns.weight = 2;
  } else if (builder.wants_weights()) {
    columns.weight = find_weight(rows, builder, columns);
    const std::string heading =
        columns.weight < rows.headings().size() ? rows.headings()[columns.weight] : "";
    builder.take_weights_from(heading);
    const bool is_resistance = builder.options.weights == weight_meaning::resistance;
    const bool is_evident = heads_weights(heading)
                                ? !is_resistance
                                : (rows.headings().empty() && rows.width() == 3) ||
                                      !builder.options.weight_attribute.empty();
    if (columns.weight != no_column && !is_evident)
      builder.note(note_code::weight_column,
                   "took " + rows.describe_column(columns.weight) +
                       (is_resistance ? " as resistances" : " as conductances"));
  }
  return columns;
}

}  // namespace hypercircle::detail
