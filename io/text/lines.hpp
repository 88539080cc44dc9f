#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/text/scanner.hpp"

namespace oscillon {

struct Line {
  std::string_view text;
  std::uint64_t number = 0;
  /// Whether it goes on past kMaxRowBytes, where `text` stops.
  bool is_too_long = false;
  /// Whether the file ends in it, with no line end.
  bool is_open = false;
};

/// Gives the rest of a scanner's text a line at a time.
class Lines {
 public:
  explicit Lines(Scanner& in) : in_(in) {}

  /// False at the end. The text is valid until the next call.
  bool next(Line& line);

 private:
  Scanner& in_;
  bool has_begun_ = false;
  /// A line that crosses the end of the scanner's buffer.
  std::string joined_;
};

}  // namespace oscillon
