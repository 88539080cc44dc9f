#include "io/problems/read_problem.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/problems/dimacs_header.hpp"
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

[[noreturn]] void refuse_other_format(Scanner& in) {
  const std::string accepted = alternatives(&TextFormat::name);
  const std::string_view start = in.ahead().substr(0, 256);
  const std::string_view line = start.substr(0, start.find_first_of("\r\n"));
  const std::string_view key = in.word().substr(0, in.word().find_first_of(":=."));
  if (line.starts_with('[') || (line.find('=') != line.npos && is_keyword(key, {"types", "nodes"}))) {
    in.fail(
        fmt::format("this looks like a TOML file; run a network with 'oscillon run', or give {}", accepted));
  }
  in.fail_expecting(accepted);
}

/// Moves to the first word of a file whose columns may be a spreadsheet's.
void find_first_cell(Scanner& in) {
  in.treat_as_spaces(",;\"");
  // Excel's note of the separator.
  if (in.find_word() && is_keyword(in.word(), {"sep="})) in.skip_line();
  if (!in.find_word())
    throw UserError(in.name(),
                    "is empty, or holds only comments; expected " + alternatives(&TextFormat::name));
}

TextFormat find_format(Scanner& in) {
  if (in.find_word()) {
    if (const auto format = format_at(in, Sign::kFirstWord)) return *format;
  }
  if (take_dimacs_mark(in)) {
    if (const auto format = format_at(in, Sign::kDimacsWord)) return *format;
    in.fail_expecting(alternatives(&TextFormat::dimacs_word, "'") +
                      " after 'p' (other DIMACS formats are not supported)");
  }
  find_first_cell(in);
  for (const Sign sign : {Sign::kKeyword, Sign::kNone}) {
    if (const auto format = format_at(in, sign)) return *format;
  }
  refuse_other_format(in);
}

/// A format with no mark of its own is taken on trust. The others must show theirs.
TextFormat find_named_format(Scanner& in, const std::string& key) {
  for (const TextFormat& format : all_formats()) {
    if (format.key != key || format.sign != Sign::kNone) continue;
    find_first_cell(in);
    if (is_keyword(in.word(), {"p"}))
      in.fail("a 'p' header has no place in --format " + key + "; leave the option out");
    return format;
  }
  TextFormat found = find_format(in);
  if (found.key != key) in.fail(fmt::format("this is not --format {}, but looks like {}", key, found.key));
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
