#pragma once

#include <string>
#include <string_view>

namespace oscillon {

/// Text as a field of CSV: quoted as RFC 4180 asks, and with an apostrophe before anything that a spreadsheet
/// would run as a formula.
std::string csv_field(std::string_view text);

}  // namespace oscillon
