#pragma once

#include <string>
#include <string_view>

// Boost.Serialization, for what is not one flat array. archive.cpp lists the types. The bytes are native, and
// decode() trusts them: check them first if they come from a file.

namespace oscillon {

template <class T>
std::string encode(const T& value);

template <class T>
T decode(std::string_view bytes);

}  // namespace oscillon
