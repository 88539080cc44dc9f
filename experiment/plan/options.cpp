#include "experiment/plan/options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/fabric/fabric_file.hpp"
#include "io/text/json.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

Json layout_of(const ModelOptions& options) {
  Json added = Json::array();
  for (const auto& [cycle, path] : options.added_files) added.push_back({{"cycle", cycle}, {"file", path}});
  return {{"system", options.system},
          {"colors", options.colors},
          {"fabric", format_fabric(options.fabric)},
          {"tile_size", options.tile_size},
          {"placement", name_in(kPlacementNames, options.placement)},
          {"add", added}};
}

Json json_of(const ModelOptions& options) {
  Json json = layout_of(options);
  json.update({{"seed", options.seed},
               {"cycles", options.cycles ? Json(*options.cycles) : Json()},
               {"keep_going", options.keep_going},
               {"spread", options.oscillators.spread},
               {"ticks", name_in(kTickNames, options.oscillators.ticks)},
               {"cycle_ns", static_cast<double>(options.oscillators.cycle) / 1000},
               {"delay", options.delay},
               {"loss", options.loss},
               {"param", options.params},
               {"init", options.init}});
  json["param"].update(Json(options.choices));
  return json;
}

ModelOptions options_of(const Json& json, const std::string& file) {
  ModelOptions options;
  json.at("system").get_to(options.system);
  json.at("colors").get_to(options.colors);
  options.fabric = parse_fabric(json.at("fabric").get<std::string>(), file);
  json.at("tile_size").get_to(options.tile_size);
  options.placement = kPlacementNames.at(json.at("placement").get<std::string>());
  for (const Json& added : json.at("add"))
    options.added_files.push_back({added.at("cycle").get<Cycle>(), added.at("file").get<std::string>()});
  json.at("seed").get_to(options.seed);
  if (!json.at("cycles").is_null()) options.cycles = json.at("cycles").get<Cycle>();
  json.at("keep_going").get_to(options.keep_going);
  json.at("spread").get_to(options.oscillators.spread);
  options.oscillators.ticks = kTickNames.at(json.at("ticks").get<std::string>());
  options.oscillators.cycle = std::llround(json.at("cycle_ns").get<double>() * 1000);
  json.at("delay").get_to(options.delay);
  json.at("loss").get_to(options.loss);
  for (const auto& [name, value] : json.at("param").items()) {
    if (value.is_string()) value.get_to(options.choices[name]);
    if (!value.is_string()) value.get_to(options.params[name]);
  }
  json.at("init").get_to(options.init);
  return options;
}

/// Parameters that were left out agree with any.
bool agrees(const Json& given, const Json& stored) {
  if (!given.is_object()) return given == stored;
  const auto items = given.items();
  return std::all_of(items.begin(), items.end(),
                     [&](const auto& item) { return stored.value(item.key(), Json()) == item.value(); });
}

[[noreturn]] void refuse_contradiction(std::string name, const Json& stored, const std::string& file) {
  std::ranges::replace(name, '_', '-');
  if (name == "add" && stored.empty()) {
    throw UserError(file,
                    "this was made without --add, and its wiring is fixed; give --add with the source file, "
                    "to `solve` or `compile`");
  }
  const std::string made_with = name == "fabric" ? "another fabric" : json_text(stored);
  throw UserError(
      file, fmt::format("--{} contradicts this file, which was made with {}; leave the option out", name,
                        made_with));
}

}  // namespace

std::string to_json(const ModelOptions& options) {
  return json_text(json_of(options));
}

std::string layout_to_json(const ModelOptions& options) {
  return json_text(layout_of(options));
}

ModelOptions adopt_options(const ModelOptions& options, const GivenOptions& given, const std::string& json,
                           const std::string& file) {
  try {
    Json merged = json_of(options);
    Json stored = Json::parse(json);
    if (stored.is_object()) stored.emplace("add", Json::array());
    for (const auto& [name, value] : stored.items()) {
      if (name == "cycles" && given.contains(name)) continue;
      // Through text, as the stored value went, which changes a file name that is not UTF-8.
      if (given.contains(name) && !agrees(Json::parse(json_text(merged[name])), value))
        refuse_contradiction(name, value, file);
      merged[name] = value;
    }
    ModelOptions adopted = options_of(merged, file);
    if (!stored.contains("init")) adopted.init = options.init;
    return adopted;
  } catch (const Json::exception&) {
    throw UserError(file, "its options are damaged");
  } catch (const std::out_of_range&) {
    throw UserError(file, "it was made with an option that this version does not know");
  }
}

}  // namespace oscillon
