#pragma once

#include <boost/locale/encoding_utf.hpp>
#include <catch2/catch.hpp>
#include <initializer_list>
#include <iterator>
#include <string>
#include <utility>

#include "io/text/byte_sink.hpp"
#include "model/reporting/error.hpp"
#include "tests/support/scratch.hpp"

namespace oscillon::testing {

inline const std::string kNetwork = R"([types.source]
next = [[1]]
emit = [[1]]
[types.latch]
next = [[1, 2], [1, 1], [2, 2]]
emit = [[1, 2], [0, 0], [0, 0]]
[nodes]
x = { type = "latch", state = 2 }
b = { type = "source", frequency = 0.37, phase = 0.5 }
a = { type = "source", frequency = 1 }
[connections]
"b.1" = ["x.2"]
"a.1" = ["x.1"]
)";

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : boost::locale::conv::utf_to_utf<char16_t>(text)) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

inline std::string packed(const std::string& content, const std::string& extension) {
  const Scratch scratch;
  const auto path = scratch / ("archive" + extension);
  write_bytes(path, [&](const ByteSink& sink) { sink(content); });
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// Calls a reader on a file named `input` with this content.
template <class Reader>
auto read_text(Reader reader, const std::string& content) {
  const Scratch scratch;
  return reader(scratch.write("input", content).string());
}

/// Each content must give a UserError whose message holds the text beside it.
template <class Reader>
void check_refusals(Reader reader, std::initializer_list<std::pair<std::string, std::string>> cases) {
  for (const auto& [content, message] : cases) {
    INFO(content.substr(0, 400));
    CHECK_THROWS_MATCHES(read_text(reader, content), UserError,
                         Catch::Predicate<UserError>(
                             [&wanted = message](const UserError& error) {
                               return std::string(error.what()).find(wanted) != std::string::npos;
                             },
                             message));
  }
}

}  // namespace oscillon::testing
