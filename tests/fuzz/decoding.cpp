// The layers under every reader: unpacking, encodings, and the scanner's buffer.

#include <boost/locale/encoding_utf.hpp>
#include <functional>
#include <vector>

#include "io/text/encoding.hpp"
#include "io/text/scanner.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

/// Unpacking more than this would only slow the search.
constexpr std::size_t kMostBytes = std::size_t{7} << 15;
constexpr std::size_t kScannerBytes = std::size_t{1} << 16;

auto decoder(std::size_t piece) {
  return [piece](const std::string& path) {
    const ByteSource source = decode_text(open_bytes(path, {}), path);
    std::string text;
    std::string buffer(piece, '\0');
    for (std::size_t count = piece; count == piece && text.size() < kMostBytes;
         text.append(buffer, 0, count)) {
      count = source(buffer.data(), piece);
    }
    return text;
  };
}

void check_utf16(const std::string& text, bool big_endian) {
  const std::u16string units = boost::locale::conv::utf_to_utf<char16_t>("\ufeff." + text);
  std::string bytes;
  for (const char16_t unit : units) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  // By chance these bytes can bear the mark of a tar archive.
  if (bytes.find("ustar", 257) == 257) return;
  const auto decoded = read_bytes(bytes, decoder(kScannerBytes)).result;
  require(decoded == boost::locale::conv::utf_to_utf<char>(units.substr(1)), "UTF-16 gives the same text");
}

/// Each word with its line, and its value if it has one, when the text starts so far into the buffer.
std::vector<std::string> words_of(const std::string& text, std::size_t offset) {
  Scanner in(bytes_of(std::string(offset, ' ') + text), "text");
  for (std::size_t step = 0; offset > 0; offset -= step) {
    step = std::min(offset, in.ahead().size());
    in.skip_bytes(step);
  }
  std::vector<std::string> words;
  try {
    while (in.find_word()) {
      words.push_back(std::to_string(in.line()) + ' ' + std::string(in.word()));
      if (in.at_number()) {
        words.push_back(std::to_string(in.take_integer("a number")));
      } else {
        in.skip_word();
      }
    }
  } catch (const UserError& error) {
    check_refusal(words.emplace_back(error.what()), "text");
  }
  return words;
}

}  // namespace

void check(const std::string& input) {
  const std::optional<std::string> text = read_bytes(input, decoder(kScannerBytes / 2)).result;
  if (!text || text->size() >= kScannerBytes) return;
  require(read_bytes(input, decoder(7)).result == text, "the size of the pieces changes nothing");
  check_utf16(*text, input.size() % 2 == 0);
  const std::size_t before_edge = std::hash<std::string>()(input) % (text->size() + 1);
  require(words_of(*text, kScannerBytes - before_edge) == words_of(*text, 0),
          "the edge of the buffer changes nothing");
}

}  // namespace oscillon::fuzz
