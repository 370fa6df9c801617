#include "io/models/model_file.hpp"

#include "io/models/records.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle {
namespace detail {

void send_model(const byte_sink& sink, const model_to_save& all) {
  const model_parts& parts = all.model.parts();
  parts.large.stated().require_no_drops("a saved model");
  const index size = parts.large.stated().size();
  check_source(all.source, size);
  const model_record model = record_of(parts, all.stated ? *all.stated : parts.large.stated());
  const source_record origin = record_of(all.source, size);
  const values no_entries;
  send_archive(sink, [&](archive_writer& out) {
    out(model, all.found, origin, all.balance, parts.basis ? parts.basis->entries : no_entries);
  });
}

void write_model(const std::string& path, const model_to_save& all) {
  output_file out(path);
  send_model([&](std::string_view bytes) { out << bytes; }, all);
  out.commit();
}

model_contents read_model(std::istream& in, const std::string& name, const model_reading& options) {
  const default_rounding guard;
  try {
    model_record model;
    reduction found;
    source_record origin;
    bool balance = false;
    values entries;
    {
      const std::string content = archive_content(in);
      archive_reader take(content);
      take(model, found, origin, balance, entries);
      require_sound(take.is_at_end() && !model.large.edges.offsets.empty(), "lengths");
    }
    const vertex_names names = names_of(origin, model.large.edges.size());
    const vertex_names shown = options.shown ? options.shown(names) : names;
    model_parts parts =
        parts_of(std::move(model), std::move(entries), [shown](index i) { return shown[i]; });
    complete_result(found, parts);
    graph_file source = source_of(std::move(origin), names, parts.large.stated());
    if (const load_map& large = parts.large;
        options.takes_plain_loads && large.stated().translates_loads())
      parts.large = {large.plain(), large.plain(), large.kept()};
    partition all{parts.large.extended(parts.zones.aggregates.of, none),
                  parts.zones.aggregates.count};
    return {std::move(source),
            {std::move(found), std::move(all),
             std::make_shared<const reduced_model_data>(std::move(parts),
                                                        usable_threads(options.threads))},
            balance};
  } catch (const input_error& e) {
    throw input_error(name + ": " + e.what(), e.code());
  }
}

model_contents read_model(const std::string& path, const model_reading& options) {
  return read_model(*open_input(path), path == "-" ? "standard input" : path, options);
}

void save_reduced_network(const std::string& path, const reduction& found,
                          const reduced_model_data& model, const graph_file& source, bool balance) {
  write_model(path, {found, model, source, balance});
}

}  // namespace detail

saved_model load_model(const std::string& path, unsigned threads) {
  auto [source, whole, balance] = detail::read_model(path, {threads});
  std::vector<std::size_t> aggregates;
  for (const detail::index a : whole.aggregates.of)
    aggregates.push_back(a == detail::none ? no_aggregate : a);
  reduced_model<compact_graph> model(std::move(whole.result), detail::numbering(source.graph),
                                     std::move(whole.answers), balance);
  return {std::move(source), std::move(aggregates), std::move(model)};
}

}  // namespace hypercircle
