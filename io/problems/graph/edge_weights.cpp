#include "io/problems/graph/edge_weights.hpp"

#include <algorithm>
#include <string>

#include "io/text/number_word.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

/// NumPy 2 prints its numbers as np.float64(0.5).
std::string_view value_at(std::string_view rest) {
  const std::string_view value = trimmed(rest.substr(0, rest.find_first_of(",}")), " \t");
  const std::size_t opening = value.find('(');
  if (!value.starts_with("np.") || opening == value.npos || !value.ends_with(')')) return value;
  return value.substr(opening + 1, value.size() - opening - 2);
}

}  // namespace

std::optional<double> weight_in(const Cell& cell) {
  if (const std::optional<double> weight = real_in(cell.raw)) return weight;
  std::string pointed(cell.raw);
  std::ranges::replace(pointed, ',', '.');
  return real_in(pointed);
}

// Nothing there is a comment, and a key within a value or a string is not the edge's own.
std::optional<std::string_view> weight_in_braces(std::string_view braces) {
  int depth = 0;
  char quote = 0;
  std::string key;
  for (std::size_t at = 0; at < braces.size(); ++at) {
    const char byte = braces[at];
    if (quote != 0) {
      if (byte == '\\') ++at;
      if (byte == quote) quote = 0;
      if (quote != 0) key += byte;
      continue;
    }
    if (byte == ':' && depth == 1 && is_keyword(key, {"weight"})) return value_at(braces.substr(at + 1));
    if (byte == '{') ++depth;
    if (byte == '}' && --depth == 0) break;
    if (byte == '\'' || byte == '"') {
      quote = byte;
    } else if (byte == '{' || byte == ',' || byte == ':') {
      key.clear();
    } else if (byte != ' ' && byte != '\t') {
      key += byte;
    }
  }
  return std::nullopt;
}

}  // namespace oscillon
