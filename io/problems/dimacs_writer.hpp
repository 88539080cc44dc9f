#pragma once

#include <fmt/compile.h>

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "io/text/byte_sink.hpp"

namespace oscillon {

/// Gathers short pieces of text into blocks.
class BlockWriter {
 public:
  explicit BlockWriter(const ByteSink& sink) : sink_(sink), block_(kBlockBytes + kMaxPieceBytes) {}

  template <class Format, class... Numbers>
  void print(const Format& format, Numbers... numbers) {
    used_ = fmt::format_to(block_.data() + used_, format, numbers...) - block_.data();
    if (used_ >= kBlockBytes) flush();
  }

  void flush() {
    if (used_ != 0) sink_({block_.data(), used_});
    used_ = 0;
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
  static constexpr std::size_t kMaxPieceBytes = 64;

  const ByteSink& sink_;
  std::vector<char> block_;
  std::size_t used_ = 0;
};

/// The comment may have several lines.
inline std::string dimacs_comment(std::string_view comment) {
  std::string lines;
  while (!comment.empty()) {
    const std::string_view line = comment.substr(0, comment.find_first_of("\r\n"));
    if (!line.empty()) fmt::format_to(std::back_inserter(lines), "c {}\n", line);
    comment.remove_prefix(std::min(line.size() + 1, comment.size()));
  }
  return lines;
}

}  // namespace oscillon
