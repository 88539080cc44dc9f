#include "io/text/encoding.hpp"

#include <iconv.h>

#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdint>
#include <iterator>
#include <memory>
#include <span>
#include <string_view>
#include <system_error>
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
constexpr std::array<ForeignFormat, 12> kForeignFormats{{
    {0, "PK\x03\x04", "is a zip archive or an office document; give plain text, gz, xz or bz2"},
    {0, "\x28\xb5\x2f\xfd", "is a zstd archive; unpack it first, or give gz, xz or bz2"},
    {0, "7z\xbc\xaf", "is a 7z archive; unpack it first, or give gz, xz or bz2"},
    {257, "ustar\0"sv, "is a tar archive; take the file out of it first"},
    {257, "ustar  \0"sv, "is a tar archive; take the file out of it first"},
    {0, "\x89HDF",
     "is an HDF5 file, where text was expected; a compiled network must be unpacked, and named as a file"},
    {0, "\x1f\x8b", kPackedTwice},
    {0, "\xfd\x37zXZ", kPackedTwice},
    {0, kLzmaMagic, kPackedTwice},
    {0, "BZh9", kPackedTwice},
    {0, "\xff\xfe\0\0"sv, kUtf32},
    {0, "\0\0\xfe\xff"sv, kUtf32},
}};

constexpr std::size_t kUtf16BlockBytes = std::size_t{1} << 14;

std::shared_ptr<void> open_iconv(const char* from) {
  const iconv_t converter = ::iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw std::system_error(errno, std::generic_category(), std::string("iconv cannot read ") + from);
  }
  return {converter, ::iconv_close};
}

/// Moves at most a block from `bytes` to `text`. False if it stopped at bytes that are no character.
bool convert(iconv_t converter, std::span<char>& bytes, std::string& text) {
  std::array<char, 2 * kUtf16BlockBytes> converted;
  char* from = bytes.data();
  char* to = converted.data();
  std::size_t left = bytes.size();
  std::size_t room = converted.size();
  const bool valid = ::iconv(converter, &from, &left, &to, &room) == 0 || errno != EILSEQ;
  text.append(converted.data(), to);
  bytes = bytes.last(left);
  return valid;
}

ByteSource from_utf16(ByteSource bytes, const char* encoding, const std::string& name) {
  return [bytes = std::move(bytes), converter = open_iconv(encoding), name, block = std::string(),
          text = std::string(), ended = false](char* buffer, std::size_t size) mutable {
    while (text.size() < size && !ended) {
      const std::size_t kept = block.size();
      block.resize(kept + kUtf16BlockBytes);
      const std::size_t count = bytes(block.data() + kept, kUtf16BlockBytes);
      ended = count < kUtf16BlockBytes;
      std::span<char> rest(block.data(), kept + count);
      // Windows lets half of a surrogate pair stand alone.
      for (; !convert(converter.get(), rest, text); rest = rest.subspan(2)) text += "\ufffd";
      block = std::string(rest.begin(), rest.end());
      if (ended && !block.empty()) {
        throw UserError(name, "the UTF-16 text ends inside a character: the file is cut short");
      }
    }
    const std::size_t count = text.copy(buffer, size);
    text.erase(0, count);
    return count;
  };
}

/// The five bytes that the code page leaves out keep their number, as they do on Windows.
std::array<char32_t, 256> ask_for_windows_1252() {
  const std::shared_ptr<void> converter = open_iconv("WINDOWS-1252");
  std::array<char32_t, 256> characters{};
  for (char32_t number = 0; number < characters.size(); ++number) {
    char byte = static_cast<char>(number);
    std::span<char> bytes(&byte, 1);
    std::string text;
    const bool is_defined = convert(converter.get(), bytes, text);
    auto first = text.begin();
    characters[number] = is_defined ? utf::utf_traits<char>::decode_valid(first) : number;
  }
  return characters;
}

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
    bytes = from_utf16(std::move(bytes), big_endian ? "UTF-16BE" : "UTF-16LE", name);
  }
  if (std::string mark = peek_bytes(bytes, 3); mark == "\xef\xbb\xbf") bytes(mark.data(), mark.size());
  return bytes;
}

char32_t next_character(const char*& position, const char* end) {
  const char* start = position;
  const utf::code_point character = utf::utf_traits<char>::decode(position, end);
  if (character != utf::illegal && character != utf::incomplete) return character;
  position = start + 1;
  static const std::array<char32_t, 256> windows_1252 = ask_for_windows_1252();
  return windows_1252[static_cast<unsigned char>(*start)];
}

void append_utf8(std::string& text, char32_t character) {
  utf::utf_traits<char>::encode(character, std::back_inserter(text));
}

bool is_odd_space(char32_t character) {
  constexpr std::u32string_view kOthers = U"\u00a0\u1680\u202f\u205f\u2060\u3000\ufeff";
  return (character >= 0x2000 && character <= 0x200b) || kOthers.find(character) != kOthers.npos;
}

}  // namespace oscillon
