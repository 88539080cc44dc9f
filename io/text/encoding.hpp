#pragma once

#include <string>

#include "io/text/byte_source.hpp"

namespace oscillon {

/// Turns UTF-16 into UTF-8 and drops a byte-order mark; any other bytes pass unchanged.
/// Refuses, by name, well-known formats that are not text.
ByteSource decode_text(ByteSource bytes, const std::string& name);

/// Decodes the character at `position` and steps past it. A byte that is not UTF-8 counts as Windows-1252.
char32_t next_character(const char*& position, const char* end);

void append_utf8(std::string& text, char32_t character);

/// The spaces outside ASCII, such as word processors and web pages leave behind, visible or not.
bool is_odd_space(char32_t character);

/// What word processors make of a minus sign.
inline bool is_odd_minus(char32_t character) {
  return character == 0x2212 || character == 0x2013;
}

}  // namespace oscillon
