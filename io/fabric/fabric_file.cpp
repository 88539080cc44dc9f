#include "io/fabric/fabric_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include "io/fabric/fabric_presets.hpp"
#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/number_from.hpp"
#include "io/text/toml_file.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr Time kPicosecondsPerNs = 1000;

constexpr std::uint32_t kMaxBuffer = 1U << 24;

// Each in the order of its values.
constexpr std::array kTopologies{"tree", "ideal", "mesh", "torus", "bus"};
constexpr std::array kMulticasts{"table", "source", "flood"};
constexpr std::array kWhenFull{"stall", "drop"};
constexpr std::array kLocal{"instant", "routed"};

template <class Choice>
void choose(Choice& choice, const toml::node& value, std::string_view key, const auto& words) {
  const std::string& word = as_text(value, key);
  const auto found = std::ranges::find(words, lower_case(word));
  if (found == words.end())
    refuse(value,
           fmt::format("{} {} is unknown; use one of {}", key, in_quotes(word), fmt::join(words, ", ")));
  choice = static_cast<Choice>(found - words.begin());
}

double as_number_within(const toml::node& value, std::string_view key, double least, double most) {
  const double number = as_number(value, key);
  if (number < least || number > most)
    refuse(value, fmt::format("{} must be from {} to {}, not {}", key, least, most, number));
  return number;
}

double as_rate(const toml::node& value, std::string_view key) {
  const double rate = as_number(value, key);
  // From a second to a picosecond for each packet.
  if (rate != 0 && (rate < 1e-6 || rate > 1e6))
    refuse(value, fmt::format("{} must be from 0.000001 to 1000000, or 0 for no limit, not {}", key, rate));
  return std::abs(rate);
}

void change_link(LevelSpec& link, const toml::node& table, std::string_view what) {
  constexpr Time kMostNs = kMaxLinkLatency / kPicosecondsPerNs;
  for (const auto& [key, value] :
       as_fields(table, what, {"latency_ns", "rate_mhz", "buffer", "loss", "energy_pj"})) {
    if (key == "latency_ns") {
      link.latency = std::llround(as_number_within(*value, key, 0.001, kMostNs) * kPicosecondsPerNs);
    } else if (key == "rate_mhz") {
      link.rate_mhz = as_rate(*value, key);
    } else if (key == "buffer") {
      link.buffer = as_integer(*value, key, 1, kMaxBuffer);
    } else if (key == "loss") {
      link.loss = as_number_within(*value, key, 0, 1);
    } else {
      link.energy_pj = as_number_within(*value, key, 0, 1e12);
    }
  }
}

void change_levels(std::vector<LevelSpec>& levels, const toml::node& node) {
  const toml::array& tables = as_array(node, "'levels', written [[levels]],");
  if (tables.size() > kMaxLevels) refuse(node, fmt::format("a fabric has at most {} levels", kMaxLevels));
  levels.resize(std::max(levels.size(), tables.size()));
  for (std::size_t level = 0; level < tables.size(); ++level)
    change_link(levels[level], tables[level], "a level");
}

void require_existing_levels(const FabricSpec& fabric, const toml::node& changed) {
  if (fabric.is_grid() && fabric.levels.size() > 3)
    refuse(changed, "a mesh or torus has three levels: the tiles' links, east-west and north-south");
  if (fabric.topology == Topology::kBus && fabric.levels.size() > 2)
    refuse(changed, "a bus has two levels: the tiles' links and the shared one");
}

void change_fabric(FabricSpec& fabric, const toml::table& table) {
  for (const auto& [key, value] :
       as_fields(table, "a fabric",
                 {"topology", "arity", "width", "multicast", "when_full", "local", "link", "levels"})) {
    if (key == "topology") {
      choose(fabric.topology, *value, key, kTopologies);
    } else if (key == "arity") {
      fabric.arity = as_integer(*value, key, 2, kMaxArity);
    } else if (key == "width") {
      fabric.width = as_integer(*value, key, 0, kMaxGridSide);
    } else if (key == "multicast") {
      choose(fabric.multicast, *value, key, kMulticasts);
    } else if (key == "when_full") {
      choose(fabric.drops_when_full, *value, key, kWhenFull);
    } else if (key == "local") {
      choose(fabric.routes_local, *value, key, kLocal);
    } else if (key == "link") {
      LevelSpec link;
      change_link(link, *value, "'link'");
      fabric.link = link.over(fabric.link);
    } else {
      change_levels(fabric.levels, *value);
    }
    require_existing_levels(fabric, *value);
  }
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kPadding = " \t\"'";
  text.remove_prefix(std::min(text.find_first_not_of(kPadding), text.size()));
  return text.substr(0, text.find_last_not_of(kPadding) + 1);
}

/// The smallest file that sets a dotted key. Its nodes have no line, so refusals name no place.
toml::table file_of_param(std::string_view key, std::string_view value) {
  const std::size_t dot = key.rfind('.');
  toml::table leaf;
  if (const auto number = number_from<double>(value)) {
    leaf.insert(key.substr(dot + 1), *number);
  } else {
    leaf.insert(key.substr(dot + 1), value);
  }
  if (dot == key.npos) return leaf;

  const std::string parent = lower_case(key.substr(0, dot));
  if (parent == "link") return toml::table{{"link", std::move(leaf)}};
  const auto level = number_from<std::size_t>(parent.substr(parent.find('.') + 1));
  if (!parent.starts_with("levels.") || !level || *level >= kMaxLevels) {
    throw UserError(
        fmt::format("unknown key {}; a dotted key is link.KEY or levels.N.KEY, with N from 0 to {}",
                    in_quotes(key), kMaxLevels - 1));
  }
  toml::array levels;
  while (levels.size() < *level) levels.push_back(toml::table());
  levels.push_back(std::move(leaf));
  return toml::table{{"levels", std::move(levels)}};
}

void apply_param(FabricSpec& fabric, std::string_view param) {
  try {
    const std::size_t equals = param.find('=');
    if (equals == param.npos) throw UserError("expected KEY=VALUE, as in link.loss=0.01");
    const std::string_view key = trimmed(param.substr(0, equals));
    change_fabric(fabric, file_of_param(key, trimmed(param.substr(equals + 1))));
    if (fabric.topology == Topology::kIdeal && !is_keyword(key, {"topology"})) {
      throw UserError("the ideal fabric has no links or routers to change; use --fabric tree");
    }
  } catch (const UserError& error) {
    throw UserError("--fabric-param " + in_quotes(param), error.what());
  }
}

FabricSpec fabric_of(const toml::table& file) {
  FabricSpec fabric;
  change_fabric(fabric, file);
  return fabric;
}

FabricSpec find_fabric(const std::string& name) {
  if (const NamedFabric* named = fabric_named(name)) return parse_fabric(std::string(named->text), name);
  std::error_code ignored;
  if (name != "-" && name.find_first_of("./") == name.npos && !std::filesystem::exists(name, ignored)) {
    throw UserError(
        fmt::format("the fabric {} is unknown; use {} or a TOML file", in_quotes(name), fabric_names()));
  }
  Scanner in(name);
  const toml::table file = parse_toml(in);
  if (file.empty())
    throw UserError(in.name(), "is empty, or holds only comments; a fabric sets at least one key");
  return fabric_of(file);
}

std::string format_link(const LevelSpec& link) {
  std::string text;
  if (link.latency)
    text += fmt::format("latency_ns = {}\n", static_cast<double>(*link.latency) / kPicosecondsPerNs);
  if (link.rate_mhz) text += fmt::format("rate_mhz = {}\n", *link.rate_mhz);
  if (link.buffer) text += fmt::format("buffer = {}\n", *link.buffer);
  if (link.loss) text += fmt::format("loss = {}\n", *link.loss);
  if (link.energy_pj) text += fmt::format("energy_pj = {}\n", *link.energy_pj);
  return text;
}

}  // namespace

FabricSpec read_fabric(const std::string& name_or_path, const std::vector<std::string>& params) {
  return with_params(find_fabric(name_or_path), params);
}

FabricSpec with_params(FabricSpec fabric, const std::vector<std::string>& params) {
  for (const std::string& param : params) apply_param(fabric, param);
  return fabric;
}

std::string format_fabric(const FabricSpec& fabric) {
  const auto word = [](const auto& words, auto choice) { return words[static_cast<std::size_t>(choice)]; };
  const LinkSpec& link = fabric.link;
  std::string text = fmt::format(
      "topology = \"{}\"\narity = {}\nwidth = {}\nmulticast = \"{}\"\nwhen_full = \"{}\"\nlocal = "
      "\"{}\"\n\n[link]\n{}",
      word(kTopologies, fabric.topology), fabric.arity, fabric.width, word(kMulticasts, fabric.multicast),
      word(kWhenFull, fabric.drops_when_full), word(kLocal, fabric.routes_local),
      format_link({link.latency, link.loss, link.rate_mhz, link.buffer, link.energy_pj}));
  for (const LevelSpec& level : fabric.levels) text += "\n[[levels]]\n" + format_link(level);
  return text;
}

FabricSpec parse_fabric(const std::string& toml_text, const std::string& origin) {
  Scanner in(decode_text(bytes_of(toml_text), origin), origin);
  return fabric_of(parse_toml(in));
}

}  // namespace oscillon
