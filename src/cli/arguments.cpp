#include <boost/program_options.hpp>
#include <hypercircle/version.hpp>
#include <iostream>

#include "cli/help.hpp"

namespace hypercircle::cli {
namespace {

namespace po = boost::program_options;

po::value_semantic* semantic_of(const flag& f) {
  const auto store = [f](const std::string& word) {
    if (f.store(word)) return;
    throw input_error("--" + f.name.substr(0, f.name.find(',')) + " needs " + f.expected +
                      ", not " + detail::quote(word));
  };
  if (f.placeholder.empty()) {
    return po::bool_switch()->notifier([store](bool is_given) {
      if (is_given) store("");
    });
  }
  if (!f.repeats) return po::value<std::string>()->value_name(f.placeholder)->notifier(store);
  return po::value<std::vector<std::string>>()
      ->value_name(f.placeholder)
      ->notifier([store](const std::vector<std::string>& words) {
        std::for_each(words.begin(), words.end(), store);
      });
}

po::options_description described(const flag_group& flags, const std::string& title) {
  po::options_description description(title, 100, 60);
  for (const flag& f : flags.all)
    description.add_options()(f.name.c_str(), semantic_of(f), f.help.c_str());
  return description;
}

}  // namespace

const command& find_command(const std::string& name) {
  for (const command* c : all_commands) {
    if (c->name == name) return *c;
  }
  throw input_error("there is no command " + detail::quote(name) + "; see 'hypercircle --help'");
}

std::optional<arguments> parse_arguments(const std::vector<std::string>& words) {
  if (words.empty()) throw input_error("a command is needed\n\n" + overview());
  if (words[0] == "--version") {
    std::cout << "hypercircle " << HYPERCIRCLE_VERSION_MAJOR << '.' << HYPERCIRCLE_VERSION_MINOR
              << '.' << HYPERCIRCLE_VERSION_PATCH << '\n';
    return {};
  }
  if (detail::is_one_of(words[0], {"--help", "-h", "help"})) {
    if (words.size() > 1) return parse_arguments({words[1], "--help"});
    std::cout << overview();
    return {};
  }
  arguments a;
  a.command = words[0];
  const command& chosen = find_command(a.command);
  flag_group own(a);
  flag_group shared(a);
  flag_group rasters(a);
  bool wants_help = false;
  chosen.declare(own);
  a.is_model = &chosen == &apply_command;
  if (!a.is_model) declare_reading(shared);
  if (!a.is_model) declare_rasters(rasters);
  declare_common(shared);
  shared.toggle("help,h", wants_help, "print this text");
  const auto own_text = described(own, "Options; the first of a list of words is the default");
  const auto shared_text = described(shared, "For every command");
  const auto raster_text = described(rasters, "For rasters");

  try {
    po::options_description all;
    all.add(own_text)
        .add(shared_text)
        .add(raster_text)
        .add_options()("operand", po::value(&a.pair));
    po::variables_map given;
    // No abbreviations: a flag added later would make them ambiguous.
    po::store(
        po::command_line_parser({words.begin() + 1, words.end()})
            .options(all)
            .positional(po::positional_options_description().add("operand", -1))
            .style(po::command_line_style::unix_style ^ po::command_line_style::allow_guessing)
            .run(),
        given);
    po::notify(given);
  } catch (const po::error& e) {
    demand(a, false, e.what());
  }
  if (wants_help) {
    std::cout << introduction_to(chosen) << '\n' << own_text << '\n' << shared_text << '\n';
    if (!a.is_model) std::cout << raster_text << '\n';
    std::cout << operand_help();
    return {};
  }
  demand(a, !a.pair.empty() && !a.pair[0].empty(),
         a.is_model ? "a model is needed" : "a graph is needed");
  a.inputs.push_back(a.graph = a.pair[0]);
  a.pair.erase(a.pair.begin());
  demand(a, &chosen == &resistance_command || a.pair.empty(),
         "there is more than one graph, or a value without its flag");
  a.reading.lattice.conducts_as_material = !a.across.empty();
  a.reading.keep_coordinates = !a.svg.empty() || !a.save.empty();
  demand(a, a.loads.empty() || a.dispatch.empty(), "give either --rhs or --dispatch");
  chosen.check(a);
  return a;
}

}  // namespace hypercircle::cli
