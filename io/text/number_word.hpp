#pragma once

#include <optional>
#include <string_view>

// Numbers as people and their tools write them in files.

namespace oscillon {

/// Nothing unless all of the word is a finite number, with any plus or minus sign.
std::optional<double> real_in(std::string_view word);

/// Data tools write 7.0 or 7e+00 for 7, but 7.000 may mean seven thousand.
bool may_be_thousands(std::string_view word, char mark = '.');

}  // namespace oscillon
