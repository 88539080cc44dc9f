#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace oscillon {

/// Nothing unless all of the text is one number that the type can hold.
template <class Number>
std::optional<Number> number_from(std::string_view text) {
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

}  // namespace oscillon
