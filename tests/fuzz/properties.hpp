#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/reporting/error.hpp"

// What must hold for every reader, whatever it is given.

namespace oscillon::fuzz {

/// Throws std::logic_error.
void require(bool holds, std::string_view property);

/// The path of a file in memory, which has this content until the next call.
std::string file_of(std::string_view content);

/// A refusal must name its file, and be one short line of UTF-8 that cannot steer a terminal.
void check_refusal(const std::string& message, const std::string& path);

/// The same text with a byte-order mark and CRLF, if it is plain enough for that to change nothing.
std::optional<std::string> saved_on_windows(std::string_view text);

template <class Result>
struct Outcome {
  std::optional<Result> result;
  std::string refusal;

  bool operator==(const Outcome&) const = default;
};

/// Gives a reader the path of a file with this content. It may throw UserError, and nothing else.
template <class Reader>
auto read_bytes(std::string_view content, Reader reader) {
  const std::string path = file_of(content);
  Outcome<decltype(reader(path))> outcome;
  try {
    outcome.result = reader(path);
  } catch (const UserError& error) {
    outcome.refusal = error.what();
    check_refusal(outcome.refusal, path);
  }
  return outcome;
}

/// The same, and how the text was saved must change neither the result nor the message.
template <class Reader>
auto read_text(std::string_view text, Reader reader) {
  const auto outcome = read_bytes(text, reader);
  if (const auto other = saved_on_windows(text)) {
    require(read_bytes(*other, reader) == outcome, "CRLF and a byte-order mark change nothing");
  }
  return outcome.result;
}

}  // namespace oscillon::fuzz
