#include "io/text/csv.hpp"

#include <algorithm>
#include <array>

namespace oscillon {
namespace {

/// A spreadsheet that expects another separator than the comma starts a cell after these, even within quotes.
constexpr std::string_view kOtherSeparators = ";\t\r\n";

bool starts_formula(std::string_view text, std::string_view padding) {
  // The last four are the full-width forms, which East Asian spreadsheets take too.
  constexpr std::array<std::string_view, 8> kSigns{"=",      "+",      "-",      "@",
                                                   "\uff1d", "\uff0b", "\uff0d", "\uff20"};
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return std::ranges::any_of(kSigns, [&](std::string_view sign) { return text.starts_with(sign); });
}

}  // namespace

std::string csv_field(std::string_view text) {
  std::string field = starts_formula(text, " \t\r\n") ? "'" : "";
  for (std::size_t at = 0; at < text.size(); ++at) {
    field.append(text[at] == '"' ? 2 : 1, text[at]);
    if (kOtherSeparators.find(text[at]) != text.npos && starts_formula(text.substr(at + 1), "\" "))
      field += '\'';
  }
  const bool is_plain =
      field == text && text.find(',') == text.npos && text.find_first_of(kOtherSeparators) == text.npos;
  return is_plain ? field : '"' + field + '"';
}

}  // namespace oscillon
