#include "io/text/encoding.hpp"

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>
#include <string_view>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

struct ForeignFormat {
  std::size_t offset;
  std::string_view magic;
  const char* cause;
};

constexpr const char* kPackedTwice = "is compressed twice; unpack it once first";
constexpr const char* kUtf32 = "is UTF-32 text; save it as UTF-8 or UTF-16";
constexpr std::array<ForeignFormat, 11> kForeignFormats{{
    {0, "PK\x03\x04", "is a zip archive or an office document; give plain text, gz, xz or bz2"},
    {0, "\x28\xb5\x2f\xfd", "is a zstd archive; unpack it first, or give gz, xz or bz2"},
    {0, "7z\xbc\xaf", "is a 7z archive; unpack it first, or give gz, xz or bz2"},
    {257, "ustar\0"sv, "is a tar archive; take the file out of it first"},
    {257, "ustar  \0"sv, "is a tar archive; take the file out of it first"},
    {0, "\x89HDF",
     "is an HDF5 file, where text was expected; a compiled network must be unpacked, and named as a file"},
    {0, "\x1f\x8b", kPackedTwice},
    {0, "\xfd\x37zXZ", kPackedTwice},
    {0, "BZh9", kPackedTwice},
    {0, "\xff\xfe\0\0"sv, kUtf32},
    {0, "\0\0\xfe\xff"sv, kUtf32},
}};

class Utf16Source {
 public:
  Utf16Source(ByteSource bytes, std::string name, bool big_endian)
      : bytes_(std::move(bytes)), name_(std::move(name)), big_endian_(big_endian) {}

  std::size_t operator()(char* buffer, std::size_t size) {
    while (text_.size() < size && !ended_) decode_block();
    const std::size_t count = text_.copy(buffer, size);
    text_.erase(0, count);
    return count;
  }

 private:
  void decode_block() {
    std::array<char, 1 << 14> block;
    const std::size_t count = bytes_(block.data(), block.size());
    ended_ = count < block.size();
    for (std::size_t i = 0; i + 1 < count; i += 2) {
      const auto high = static_cast<unsigned char>(block[big_endian_ ? i : i + 1]);
      const auto low = static_cast<unsigned char>(block[big_endian_ ? i + 1 : i]);
      units_.push_back(static_cast<char16_t>(high << 8 | low));
    }
    auto position = units_.begin();
    while (position != units_.end()) {
      auto next = position;
      const utf::code_point character = utf::utf_traits<char16_t>::decode(next, units_.end());
      if (character == utf::incomplete) break;
      const bool valid = character != utf::illegal;
      append_utf8(text_, valid ? character : 0xfffd);
      position = valid ? next : position + 1;
    }
    units_.erase(units_.begin(), position);
    if (ended_ && (count % 2 != 0 || !units_.empty())) {
      throw UserError(name_, "the UTF-16 text ends inside a character: the file is cut short");
    }
  }

  ByteSource bytes_;
  std::string name_;
  bool big_endian_;
  bool ended_ = false;
  /// Between blocks, at most the first half of a surrogate pair.
  std::u16string units_;
  std::string text_;
};

/// Without a byte-order mark, UTF-16 shows in the zero half of the first character.
bool has_zero_half(std::string_view head, std::size_t half) {
  return head.size() >= 2 && head[half] == 0 && head[1 - half] != 0;
}

}  // namespace

ByteSource decode_text(ByteSource bytes, const std::string& name) {
  const std::string head = peek_bytes(bytes, 512);
  for (const auto& [offset, magic, cause] : kForeignFormats) {
    if (head.size() > offset && head.compare(offset, magic.size(), magic) == 0) throw UserError(name, cause);
  }
  const bool big_endian = head.starts_with("\xfe\xff") || has_zero_half(head, 0);
  if (big_endian || head.starts_with("\xff\xfe") || has_zero_half(head, 1)) {
    bytes = Utf16Source(std::move(bytes), name, big_endian);
  }
  if (std::string mark = peek_bytes(bytes, 3); mark == "\xef\xbb\xbf") bytes(mark.data(), mark.size());
  return bytes;
}

char32_t next_character(const char*& position, const char* end) {
  const char* start = position;
  const utf::code_point character = utf::utf_traits<char>::decode(position, end);
  if (character != utf::illegal && character != utf::incomplete) return character;
  position = start + 1;
  // Where Windows-1252 differs from Latin-1, from 0x80 on.
  constexpr std::u32string_view kWindows = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(kWindows.size() == 0x20);
  const auto byte = static_cast<unsigned char>(*start);
  return byte >= 0x80 && byte < 0xa0 ? kWindows[byte - 0x80] : byte;
}

void append_utf8(std::string& text, char32_t character) {
  utf::utf_traits<char>::encode(character, std::back_inserter(text));
}

bool is_odd_space(char32_t character) {
  constexpr std::u32string_view kOthers = U"\u00a0\u1680\u202f\u205f\u2060\u3000\ufeff";
  return (character >= 0x2000 && character <= 0x200b) || kOthers.find(character) != kOthers.npos;
}

}  // namespace oscillon
