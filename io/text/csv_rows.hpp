#pragma once

#include <fmt/format.h>

#include <ostream>
#include <string_view>

namespace oscillon {

/// Writes in blocks, and stops early if `out` fails. append_row(text) returns false if there is none left.
void write_csv_rows(std::string_view header, std::ostream& out, const auto& append_row) {
  constexpr std::size_t kFlushBytes = std::size_t{1} << 16;
  fmt::memory_buffer text;
  text.append(header);
  while (append_row(text)) {
    if (text.size() < kFlushBytes) continue;
    if (!out.write(text.data(), std::ssize(text))) return;
    text.clear();
  }
  out.write(text.data(), std::ssize(text)).flush();
}

}  // namespace oscillon
