#include "io/problems/read_problem.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/foreign_formats.hpp"
#include "io/text/cells.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Sign = TextFormat::Sign;

std::vector<TextFormat> all_formats() {
  std::vector<TextFormat> formats;
  for (const ProblemCodec* codec : all_codecs())
    std::ranges::move(codec->formats(), std::back_inserter(formats));
  return formats;
}

/// "a, b or c", of this member wherever it is not empty.
std::string alternatives(std::string TextFormat::*member, std::string_view quote = "") {
  std::vector<std::string> all;
  for (const TextFormat& format : all_formats()) {
    if (!(format.*member).empty()) all.push_back(fmt::format("{0}{1}{0}", quote, format.*member));
  }
  return fmt::format("{} or {}", fmt::join(all.begin(), all.end() - 1, ", "), all.back());
}

std::optional<TextFormat> format_at(Scanner& in, Sign sign) {
  for (const TextFormat& format : all_formats()) {
    if (format.sign == sign && format.begins != nullptr && format.begins(in)) return format;
  }
  return std::nullopt;
}

/// A `p` may also be a vertex, in an edge with or without a weight.
bool at_dimacs_header(Scanner& in) {
  if (!in.find_word() || !is_keyword(in.word(), {"p"})) return false;
  const std::string_view start = in.ahead().substr(0, 256);
  Row row;
  row.split(start.substr(0, start.find_first_of("\r\n")), Separator::kSpaces);
  if (row.cells.size() != 2 && row.cells.size() != 3) return true;
  Scanner word(bytes_of(std::string(row.cells[1].raw)), in.name());
  return format_at(word, Sign::kDimacsWord).has_value();
}

/// It moves the scanner past all comments.
std::optional<TextFormat> find_mark(Scanner& in) {
  if (in.find_word()) {
    if (auto format = format_at(in, Sign::kFirstWord)) return format;
  }
  if (at_dimacs_header(in)) {
    take_dimacs_mark(in);
    if (auto format = format_at(in, Sign::kDimacsWord)) return format;
    in.fail_expecting(alternatives(&TextFormat::dimacs_word, "'") +
                      " after 'p' (other DIMACS formats are not supported)");
  }
  if (!in.find_first_cell()) return std::nullopt;
  refuse_foreign_format(in);
  return format_at(in, Sign::kKeyword);
}

TextFormat find_format(Scanner& in) {
  if (auto format = format_at(in, Sign::kOpening)) return *format;
  // The rows of a table may pass for comments, so it must be read from where the scanner stands now.
  if (Preview start(in); !find_mark(start)) {
    if (auto format = format_at(in, Sign::kNone)) return *format;
  }
  if (auto format = find_mark(in)) return *format;
  if (auto format = format_at(in, Sign::kNone)) return *format;
  const std::string accepted = alternatives(&TextFormat::name);
  if (in.find_word()) in.fail_expecting(accepted);
  throw UserError(in.name(), "is empty, or holds only comments; expected " + accepted);
}

/// A format with no mark of its own is taken on trust. The others must show theirs.
TextFormat find_named_format(Scanner& in, const std::string& key) {
  const auto refuse = [&](const TextFormat& found) {
    in.fail(fmt::format("this is not --format {}, but looks like {}", key, found.key));
  };
  if (const auto found = format_at(in, Sign::kOpening); found && found->key != key) refuse(*found);
  for (const TextFormat& format : all_formats()) {
    if (format.key != key || format.sign != Sign::kNone) continue;
    if (Preview start(in); at_dimacs_header(start))
      start.fail("a 'p' header has no place in --format " + key + "; leave the option out");
    return format;
  }
  const std::optional<TextFormat> marked = find_mark(in);
  TextFormat found = marked ? *marked : find_format(in);
  if (found.key != key) refuse(found);
  return found;
}

}  // namespace

std::vector<std::string> format_keys() {
  std::vector<std::string> keys;
  for (const TextFormat& format : all_formats()) {
    if (std::ranges::count(keys, format.key) == 0) keys.push_back(format.key);
  }
  return keys;
}

Problem read_problem(const std::string& path, const ReadOptions& options, Numbering& numbering) {
  Scanner in(path, options.progress);
  in.skip_opening();
  numbering = {};
  const TextFormat format = options.format.empty() ? find_format(in) : find_named_format(in, options.format);
  Problem problem = format.read(in, options, numbering);
  numbering.kind = &problem.kind();
  return problem;
}

Problem read_problem(const std::string& path, const ReadOptions& options) {
  Numbering ignored;
  return read_problem(path, options, ignored);
}

}  // namespace oscillon
