#include "io/text/lines.hpp"

#include <algorithm>
#include <utility>

#include "io/text/limits.hpp"

namespace oscillon {
namespace {

std::string_view up_to_line_end(std::string_view text) {
  return {text.begin(), std::ranges::find_if(text, [](char byte) { return byte == '\n' || byte == '\r'; })};
}

}  // namespace

bool Lines::next(Line& line) {
  if (std::exchange(has_begun_, true)) {
    in_.skip_line();
    if (!in_.take_line_end()) return false;
  }
  std::string_view ahead = in_.ahead();
  std::string_view part = up_to_line_end(ahead);
  line = {part, in_.line()};
  if (part.size() < ahead.size()) {
    in_.skip_bytes(part.size());
    return true;
  }
  joined_.clear();
  for (; !part.empty() && !line.is_too_long; ahead = in_.ahead(), part = up_to_line_end(ahead)) {
    line.is_too_long = joined_.size() + part.size() > kMaxRowBytes;
    joined_ += part.substr(0, kMaxRowBytes - joined_.size());
    in_.skip_bytes(part.size());
  }
  line.text = joined_;
  line.is_open = ahead.empty() && !line.is_too_long;
  return !joined_.empty();
}

}  // namespace oscillon
