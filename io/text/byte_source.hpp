#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "model/reporting/progress.hpp"

namespace oscillon {

/// Fills a buffer with the next bytes and returns their number, which falls short only at the end.
using ByteSource = std::function<std::size_t(char* buffer, std::size_t size)>;

/// The packers' usual settings, and the low bytes of a dictionary's size. It has no true signature.
inline constexpr std::string_view kLzmaMagic{"\x5d\0\0", 3};

/// What messages call a path, where `-` is standard input.
std::string input_name(const std::string& path);

/// Whether that would find something, or fail for another cause than its absence.
bool names_an_input(const std::string& path);

/// The content of a file, a held text or standard input, unpacked if it is gzip, xz, lzma or bzip2.
ByteSource open_bytes(const std::string& path, const StageProgress& progress);

ByteSource bytes_of(std::string content);

/// The first bytes of a source, which still yields them afterwards.
std::string peek_bytes(ByteSource& source, std::size_t count);

}  // namespace oscillon
