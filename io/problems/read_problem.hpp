#pragma once

#include <string>

#include "io/problems/codec.hpp"

namespace oscillon {

/// Reads a file in any of the codecs' formats, told apart by content unless one is named. The path may be
/// `-`. docs/inputs.md has the formats and their limits.
Problem read_problem(const std::string& path, const ReadOptions& options = {});
/// The same, and tells how its variables were numbered.
Problem read_problem(const std::string& path, const ReadOptions& options, Numbering& numbering);

/// What --format takes.
std::vector<std::string> format_keys();

}  // namespace oscillon
