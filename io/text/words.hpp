#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace oscillon {

/// Changes ASCII letters only.
std::string lower_case(std::string_view word);

/// Whether a word is one of some lower-case keywords, in any case.
bool is_keyword(std::string_view word, std::initializer_list<std::string_view> keywords);

/// The user's text for a message: in quotes, shortened, and with control characters spelled out.
std::string in_quotes(std::string_view text);

}  // namespace oscillon
