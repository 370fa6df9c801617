#include "io/models/model_file.hpp"

#include "arithmetic/floating_point.hpp"
#include "io/models/records.hpp"
#include "io/text/output_file.hpp"

namespace hypercircle {
namespace detail {

void send_model(const byte_sink& sink, const reduced_network& model, const graph_file& source,
                const network* stated) {
  const model_record record = record_of(model, stated);
  check_source(source, model.aggregates.of.size());
  const source_record origin = record_of(source, count_of(model.aggregates.of));
  send_archive(sink, [&](archive_writer& out) {
    out(record, origin, model.balance, basis_entries(*model.answers), record.later, origin.later);
  });
}

void write_model(const std::string& path, const reduced_network& model, const graph_file& source,
                 const network* stated) {
  output_file out(path);
  send_model([&](std::string_view bytes) { out << bytes; }, model, source, stated);
  out.commit();
}

model_contents read_model(std::istream& in, const std::string& name, const model_reading& options) {
  const default_rounding guard;
  try {
    model_record model;
    source_record origin;
    bool balance = false;
    values entries;
    {
      const archive stored = read_archive(in);
      archive_reader take(stored.content);
      take(model, origin, balance, entries);
      if (stored.version > first_model_version) take(model.later, origin.later);
      require_sound(take.is_at_end() && !model.large.edges.offsets.empty(), "lengths");
    }
    const vertex_names names = names_of(origin, model.large.edges.size());
    const vertex_names shown = options.shown ? options.shown(names) : names;
    restored_model restored = model_of(
        std::move(model), std::move(entries), [shown](index i) { return shown[i]; },
        options.settings, options.takes_plain_loads);
    restored.model.balance = balance;
    return {source_of(std::move(origin), names, restored.stated), std::move(restored.model)};
  } catch (const input_error& e) {
    throw input_error(name + ": " + e.what(), e.code());
  }
}

model_contents read_model(const std::string& path, const model_reading& options) {
  return read_model(*open_input(path), path == "-" ? "standard input" : path, options);
}

}  // namespace detail

saved_model load_model(const std::string& path, unsigned threads) {
  auto [source, whole] = detail::read_model(path, {{threads}});
  std::vector<std::size_t> aggregates;
  for (const detail::index a : whole.aggregates.of)
    aggregates.push_back(a == detail::none ? no_aggregate : a);
  auto model = detail::model_access::make<reduced_model<compact_graph>>(
      std::move(whole), detail::numbering(source.graph));
  return {std::move(source), std::move(aggregates), std::move(model)};
}

}  // namespace hypercircle
