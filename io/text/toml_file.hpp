#pragma once

#include <toml++/toml.h>

#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>

#include "io/text/scanner.hpp"

// Typed access to TOML. Each refusal names the file and line of the node, and calls the node `what`.

namespace oscillon {

toml::table parse_toml(Scanner& in);

[[noreturn]] void refuse(const toml::node& node, const std::string& cause);

const toml::table& as_table(const toml::node& node, std::string_view what);
const toml::array& as_array(const toml::node& node, std::string_view what);
const std::string& as_text(const toml::node& node, std::string_view what);
/// A finite number, written with or without a point.
double as_number(const toml::node& node, std::string_view what);
std::uint32_t as_integer(const toml::node& node, std::string_view what, std::uint32_t least,
                         std::uint32_t most);

/// A table's values by keyword.
using Fields = std::map<std::string_view, const toml::node*>;

/// Refuses a table with any key but these lower-case keywords, which it may spell in any case.
Fields as_fields(const toml::node& node, std::string_view what,
                 std::initializer_list<std::string_view> keywords);

}  // namespace oscillon
