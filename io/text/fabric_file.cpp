#include "io/text/fabric_file.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <filesystem>

#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/toml_file.hpp"
#include "io/text/words.hpp"
#include "model/error.hpp"

namespace oscillon {
namespace {

constexpr Time kPicosecondsPerNs = 1000;

using Words = std::initializer_list<std::string_view>;

/// One of the words that this version runs, in lower case.
std::string as_choice(const toml::node& value, std::string_view key, Words supported, Words unsupported) {
  const std::string& word = as_text(value, key);
  if (is_keyword(word, supported)) return lower_case(word);
  const char* verdict = is_keyword(word, unsupported) ? "is not supported by this version" : "is unknown";
  refuse(value, fmt::format("{} {} {}; use {}", key, in_quotes(word), verdict, fmt::join(supported, " or ")));
}

Time as_latency(const toml::node& value) {
  const double nanoseconds = as_number(value, "latency_ns");
  constexpr Time kMostNs = kMaxLinkLatency / kPicosecondsPerNs;
  if (nanoseconds < 0.001 || nanoseconds > kMostNs) {
    refuse(value, fmt::format("latency_ns must be from 0.001 to {}, not {}", kMostNs, nanoseconds));
  }
  return std::llround(nanoseconds * kPicosecondsPerNs);
}

double as_loss(const toml::node& value) {
  const double loss = as_number(value, "loss");
  if (loss < 0 || loss > 1) refuse(value, fmt::format("loss must be from 0 to 1, not {}", loss));
  return loss;
}

void change_link(LevelSpec& link, const toml::node& table, std::string_view what) {
  for (const auto& [key, value] :
       as_fields(table, what, {"latency_ns", "rate_mhz", "buffer", "loss", "energy_pj"})) {
    if (key == "latency_ns") {
      link.latency = as_latency(*value);
    } else if (key == "loss") {
      link.loss = as_loss(*value);
    } else if (const double usual = key == "buffer" ? 16 : 0; as_number(*value, key) != usual) {
      refuse(*value, fmt::format("{} other than {} is not supported by this version", key, usual));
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

void change_fabric(FabricSpec& fabric, const toml::table& table) {
  for (const auto& [key, value] : as_fields(
           table, "a fabric", {"topology", "arity", "multicast", "when_full", "local", "link", "levels"})) {
    if (key == "topology") {
      const bool tree = as_choice(*value, key, {"tree", "ideal"}, {"mesh", "torus", "bus"}) == "tree";
      fabric.topology = tree ? Topology::kTree : Topology::kIdeal;
    } else if (key == "arity") {
      fabric.arity = as_integer(*value, key, 2, kMaxArity);
    } else if (key == "multicast") {
      as_choice(*value, key, {"table"}, {"source", "flood"});
    } else if (key == "when_full") {
      as_choice(*value, key, {"stall"}, {"drop"});
    } else if (key == "local") {
      as_choice(*value, key, {"instant"}, {"routed"});
    } else if (key == "link") {
      LevelSpec link;
      change_link(link, *value, "'link'");
      fabric.link = {link.latency.value_or(fabric.link.latency), link.loss.value_or(fabric.link.loss)};
    } else {
      change_levels(fabric.levels, *value);
    }
  }
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kPadding = " \t\"'";
  text.remove_prefix(std::min(text.find_first_not_of(kPadding), text.size()));
  return text.substr(0, text.find_last_not_of(kPadding) + 1);
}

template <class Number>
bool parse_whole(std::string_view text, Number& number) {
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && stop == text.data() + text.size();
}

/// The smallest file that sets a dotted key. Its nodes have no line, so refusals name no place.
toml::table file_of_param(std::string_view key, std::string_view value) {
  const std::size_t dot = key.rfind('.');
  toml::table leaf;
  if (double number = 0; parse_whole(value, number)) {
    leaf.insert(key.substr(dot + 1), number);
  } else {
    leaf.insert(key.substr(dot + 1), value);
  }
  if (dot == key.npos) return leaf;

  const std::string parent = lower_case(key.substr(0, dot));
  if (parent == "link") return toml::table{{"link", std::move(leaf)}};
  std::size_t level = 0;
  if (!parent.starts_with("levels.") || !parse_whole(parent.substr(parent.find('.') + 1), level) ||
      level >= kMaxLevels) {
    throw UserError(
        fmt::format("unknown key {}; a dotted key is link.KEY or levels.N.KEY, with N from 0 to {}",
                    in_quotes(key), kMaxLevels - 1));
  }
  toml::array levels;
  while (levels.size() < level) levels.push_back(toml::table());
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

FabricSpec read_fabric_text(Scanner& in) {
  FabricSpec fabric;
  change_fabric(fabric, parse_toml(in));
  return fabric;
}

FabricSpec find_fabric(const std::string& name) {
  if (is_keyword(name, {"tree", "ideal"})) {
    FabricSpec fabric;
    if (is_keyword(name, {"ideal"})) fabric.topology = Topology::kIdeal;
    return fabric;
  }
  std::error_code ignored;
  if (name != "-" && name.find_first_of("./") == name.npos && !std::filesystem::exists(name, ignored)) {
    const bool planned = is_keyword(name, {"mesh", "torus", "bus"});
    throw UserError(fmt::format("--fabric {} {}; use tree, ideal or a TOML file", in_quotes(name),
                                planned ? "is not supported by this version" : "is unknown"));
  }
  Scanner in(name);
  return read_fabric_text(in);
}

std::string format_link(const LevelSpec& link) {
  std::string text;
  if (link.latency)
    text += fmt::format("latency_ns = {}\n", static_cast<double>(*link.latency) / kPicosecondsPerNs);
  if (link.loss) text += fmt::format("loss = {}\n", *link.loss);
  return text;
}

}  // namespace

FabricSpec read_fabric(const std::string& name_or_path, const std::vector<std::string>& params) {
  FabricSpec fabric = find_fabric(name_or_path);
  for (const std::string& param : params) apply_param(fabric, param);
  return fabric;
}

std::string format_fabric(const FabricSpec& fabric) {
  std::string text = fmt::format("topology = \"{}\"\narity = {}\n\n[link]\n{}",
                                 fabric.topology == Topology::kIdeal ? "ideal" : "tree", fabric.arity,
                                 format_link({fabric.link.latency, fabric.link.loss}));
  for (const LevelSpec& level : fabric.levels) text += "\n[[levels]]\n" + format_link(level);
  return text;
}

FabricSpec parse_fabric(const std::string& toml_text, const std::string& origin) {
  Scanner in(decode_text(bytes_of(toml_text), origin), origin);
  return read_fabric_text(in);
}

}  // namespace oscillon
