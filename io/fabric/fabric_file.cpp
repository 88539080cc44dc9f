#include "io/fabric/fabric_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <functional>

#include "io/fabric/fabric_checks.hpp"
#include "io/fabric/fabric_keys.hpp"
#include "io/fabric/fabric_presets.hpp"
#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/number_from.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::string_view unquoted(std::string_view text) {
  return trimmed(text, " \t\"'");
}

toml::table parse_text(const std::string& text, const std::string& origin) {
  Scanner in(decode_text(bytes_of(text), origin), origin);
  return parse_toml(in);
}

/// With one key. Its nodes have no line, so refusals name no place.
toml::table table_of_leaf(std::string_view key, std::string_view value) {
  toml::table leaf;
  if (value.starts_with('[')) {
    // A copy forgets where it was parsed.
    leaf.insert(key,
                toml::array(*parse_text("list = " + std::string(value), "its value")["list"].as_array()));
  } else if (const auto number = number_from<double>(value)) {
    leaf.insert(key, *number);
  } else {
    leaf.insert(key, value);
  }
  return leaf;
}

/// The smallest file that sets a dotted key.
toml::table file_of_param(std::string_view key, std::string_view value) {
  const std::size_t dot = key.rfind('.');
  toml::table leaf = table_of_leaf(key.substr(dot + 1), value);
  if (dot == key.npos) return leaf;

  std::string parent = lower_case(key.substr(0, dot));
  if (parent == "link" || parent == "energy") return toml::table{{parent, std::move(leaf)}};
  if (parent.starts_with("tiers.") && parent.ends_with(".link")) {
    leaf = toml::table{{"link", std::move(leaf)}};
    parent.resize(parent.rfind('.'));
  }
  const std::string list = parent.substr(0, parent.find('.'));
  const auto index = number_from<std::size_t>(parent.substr(parent.find('.') + 1));
  if ((list != "levels" && list != "tiers") || !index || *index >= kMaxLevels) {
    throw UserError(
        fmt::format("unknown key {}; a dotted key is link.KEY or levels.N.KEY, with N from 0 to {}, or "
                    "energy.KEY, tiers.N.KEY or tiers.N.link.KEY",
                    in_quotes(key), kMaxLevels - 1));
  }
  toml::array tables;
  while (tables.size() < *index) tables.push_back(toml::table());
  tables.push_back(std::move(leaf));
  return toml::table{{list, std::move(tables)}};
}

bool sets_links_of_a_tier(std::string_view param) {
  const std::string key = lower_case(unquoted(param.substr(0, param.find('='))));
  return key.starts_with("tiers.") && key.find(".link") != std::string::npos;
}

void apply_param(FabricSpec& fabric, std::string_view param) {
  const std::size_t equals = param.find('=');
  if (equals == param.npos) throw UserError("expected KEY=VALUE, as in link.loss=0.01");
  const std::string_view key = unquoted(param.substr(0, equals));
  const std::size_t tiers = fabric.tiers.size();
  change_fabric(fabric, file_of_param(key, unquoted(param.substr(equals + 1))), {});
  if (fabric.tiers.size() > tiers && sets_links_of_a_tier(param)) {
    throw UserError(tiers == 0 ? "this fabric has no tiers; set link.KEY or levels.N.KEY"
                               : fmt::format("this fabric's tiers run from 0 to {}", tiers - 1));
  }
  if (fabric.topology == Topology::kIdeal && !is_keyword(key, {"topology"}) &&
      !lower_case(key).starts_with("energy."))
    throw UserError("the ideal fabric has no links or routers to change; use --fabric tree");
}

FabricSpec fabric_of(const toml::table& file, const std::filesystem::path& folder) {
  FabricSpec fabric;
  change_fabric(fabric, file, folder);
  require_whole_fabric(fabric, file);
  return fabric;
}

FabricSpec find_fabric(const std::string& name) {
  if (const NamedFabric* named = fabric_named(name)) return parse_fabric(std::string(named->text), name);
  if (name.find_first_of("./") == name.npos && !names_an_input(name)) {
    throw UserError(
        fmt::format("the fabric {} is unknown; use {} or a TOML file", in_quotes(name), fabric_names()));
  }
  Scanner in(name);
  const toml::table file = parse_toml(in);
  if (file.empty())
    throw UserError(in.name(), "is empty, or holds only comments; a fabric sets at least one key");
  return fabric_of(file, std::filesystem::path(name).parent_path());
}

}  // namespace

FabricSpec read_fabric(const std::string& name_or_path, const std::vector<std::string>& params) {
  return with_params(find_fabric(name_or_path), params);
}

FabricSpec with_params(FabricSpec fabric, const std::vector<std::string>& params) {
  // Any of the others may make that tier.
  std::vector<std::string> ordered = params;
  std::ranges::stable_partition(ordered, std::not_fn(sets_links_of_a_tier));
  for (const std::string& param : ordered) {
    try {
      apply_param(fabric, param);
      // One change may need the next, as a tier's topology does its size.
      if (&param == &ordered.back()) require_whole_fabric(fabric, {});
    } catch (const UserError& error) {
      throw UserError("--fabric-param " + in_quotes(param), error.what());
    }
  }
  return fabric;
}

std::vector<std::string> edge_files_of(const std::string& name_or_path,
                                       const std::vector<std::string>& params) {
  std::vector<std::string> files;
  const auto add = [&](const toml::table& table, const std::filesystem::path& folder) {
    const Fields fields = fabric_fields(table);
    if (fields.contains("edges") && fields.at("edges")->is_string())
      files.push_back(folder / fields.at("edges")->as_string()->get());
  };
  if (!name_or_path.empty() && fabric_named(name_or_path) == nullptr) {
    Scanner in(name_or_path);
    add(parse_toml(in), std::filesystem::path(name_or_path).parent_path());
  }
  for (const std::string_view param : params) {
    const std::size_t equals = param.find('=');
    add(file_of_param(unquoted(param.substr(0, equals)), unquoted(param.substr(equals + 1))), {});
  }
  return files;
}

FabricSpec parse_fabric(const std::string& toml_text, const std::string& origin) {
  return fabric_of(parse_text(toml_text, origin), {});
}

}  // namespace oscillon
