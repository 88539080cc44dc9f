#include "io/text/toml_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/text/toml_text.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::string describe(const toml::node& node) {
  if (const auto* text = node.as_string()) return "the text " + in_quotes(text->get());
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  return node.is_table() ? "a table" : node.is_array() ? "a list" : "a date or time";
}

[[noreturn]] void refuse_as_not(const toml::node& node, std::string_view what, std::string_view wanted) {
  refuse(node, fmt::format("{} must be {}, not {}", what, wanted, describe(node)));
}

}  // namespace

toml::table parse_toml(Scanner& in) {
  const std::string text = read_toml_text(in);
  try {
    return toml::parse(text, in.name());
  } catch (const toml::parse_error& error) {
    throw UserError(in.name(), error.source().begin.line,
                    "not valid TOML: " + printable(error.description(), 300));
  }
}

void refuse(const toml::node& node, const std::string& cause) {
  if (!node.source().path) throw UserError(cause);
  throw UserError(*node.source().path, node.source().begin.line, cause);
}

const toml::table& as_table(const toml::node& node, std::string_view what) {
  if (!node.is_table()) refuse_as_not(node, what, "a table");
  return *node.as_table();
}

const toml::array& as_array(const toml::node& node, std::string_view what) {
  if (!node.is_array()) refuse_as_not(node, what, "a list");
  return *node.as_array();
}

const std::string& as_text(const toml::node& node, std::string_view what) {
  if (!node.is_string()) refuse_as_not(node, what, "text in quotes");
  return node.as_string()->get();
}

double as_number(const toml::node& node, std::string_view what) {
  if (const auto* integer = node.as_integer()) return static_cast<double>(integer->get());
  const auto* number = node.as_floating_point();
  if (number == nullptr || !std::isfinite(number->get())) refuse_as_not(node, what, "a finite number");
  return number->get();
}

std::uint32_t as_integer(const toml::node& node, std::string_view what, std::uint32_t least,
                         std::uint32_t most) {
  const double number = node.is_number() ? node.value_or(-1.0) : -1.0;
  if (number < least || number > most || number != std::floor(number)) {
    refuse_as_not(node, what, fmt::format("a whole number from {} to {}", least, most));
  }
  return static_cast<std::uint32_t>(number);
}

Fields as_fields(const toml::node& node, std::string_view what,
                 std::initializer_list<std::string_view> keywords) {
  Fields fields;
  for (const auto& [key, value] : as_table(node, what)) {
    const auto* keyword = std::ranges::find(keywords, lower_case(key.str()));
    if (keyword == keywords.end()) {
      refuse(value, fmt::format("unknown key {} in {}; its keys are {}", in_quotes(key.str()), what,
                                fmt::join(keywords, ", ")));
    }
    if (!fields.emplace(*keyword, &value).second) {
      refuse(value, fmt::format("'{}' is given twice in {}", *keyword, what));
    }
  }
  return fields;
}

}  // namespace oscillon
