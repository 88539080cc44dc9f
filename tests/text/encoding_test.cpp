#include "io/text/encoding.hpp"

#include <catch2/catch.hpp>
// After Catch, on which it depends.
#include <rapidcheck/catch.h>

#include <string>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using namespace std::string_literals;

std::string bytes_of_units(const std::u16string& units, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : units) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::string decoded(const std::string& bytes, std::size_t piece = 1000) {
  const ByteSource source = decode_text(bytes_of(bytes), "input");
  std::string text;
  std::string buffer(piece, '\0');
  for (std::size_t count = piece; count == piece; text.append(buffer, 0, count)) {
    count = source(buffer.data(), piece);
  }
  return text;
}

std::u32string characters_of(const std::string& text) {
  std::u32string characters;
  const char* end = text.data() + text.size();
  for (const char* next = text.data(); next != end;) characters += next_character(next, end);
  return characters;
}

TEST_CASE("UTF-16 gives its text in either byte order, with or without a mark") {
  rc::prop("wherever a block ends, and with lone surrogates", [] {
    using Sample = std::pair<std::u16string, std::string>;
    const std::vector<Sample> samples{{u"a", "a"},
                                      {u"\r\n", "\r\n"},
                                      {u"\0"s, "\0"s},
                                      {u"é", "é"},
                                      {u"時", "時"},
                                      {u"\ufeff\ufffe\uffff", "\ufeff\ufffe\uffff"},
                                      {u"\U0001f600", "\U0001f600"},
                                      {u"\xdc00", "\ufffd"},
                                      {u"\xd800.", "\ufffd."},
                                      {u"\xd800\U0010ffff", "\ufffd\U0010ffff"}};
    const std::size_t padding = *rc::gen::element(2, 8180, 16370) + *rc::gen::inRange(0, 12);
    std::u16string units = (*rc::gen::arbitrary<bool>() ? u"\ufeff" : u"") + std::u16string(padding, u'#');
    std::string text(padding, '#');
    for (const auto index :
         *rc::gen::container<std::vector<std::uint8_t>>(rc::gen::arbitrary<std::uint8_t>())) {
      units += samples[index % samples.size()].first;
      text += samples[index % samples.size()].second;
    }
    const std::string bytes = bytes_of_units(units, *rc::gen::arbitrary<bool>());
    RC_ASSERT(decoded(bytes, *rc::gen::element(1, 7, 1 << 16)) == text);
  });
}

TEST_CASE("UTF-16 that grows the most in UTF-8 loses nothing") {
  const std::string text = decoded(bytes_of_units(u"\ufeff" + std::u16string(50'000, u'時'), false));
  CHECK((characters_of(text) == std::u32string(50'000, U'時')));
}

TEST_CASE("UTF-16 that ends inside a character is refused") {
  const bool big_endian = GENERATE(false, true);
  const std::u16string units(GENERATE(2, 8191, 8192), u'1');
  const auto refusal = Catch::Contains("input: the UTF-16 text ends inside a character");
  CHECK_THROWS_WITH(decoded(bytes_of_units(units, big_endian) + "1"), refusal);
  CHECK_THROWS_WITH(decoded(bytes_of_units(units + u"\xd83d", big_endian)), refusal);
}

TEST_CASE("UTF-16 is streamed") {
  std::size_t drawn = 0;
  const ByteSource endless = [&](char* buffer, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) buffer[i] = drawn++ % 2 == 0 ? '1' : '\0';
    REQUIRE(drawn < 100'000);
    return size;
  };
  std::string text(1000, '\0');
  decode_text(endless, "input")(text.data(), text.size());
  CHECK(text == std::string(1000, '1'));
}

TEST_CASE("bytes that are not UTF-8 count as Windows-1252, each on its own") {
  const std::u32string from_0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  for (char32_t byte = 0x80; byte <= 0xff; ++byte) {
    const char32_t character = byte < 0xa0 ? from_0x80.at(byte - 0x80) : byte;
    CHECK((characters_of({static_cast<char>(byte)}) == std::u32string{character}));
  }
  CHECK((characters_of("\xe9 é \xe2\x82 \xed\xa0\x80 \xc0\xaf") == U"é é â‚ í\u00a0€ À¯"));
}

TEST_CASE("bytes that are not UTF-16 pass unchanged") {
  rc::prop("after a UTF-8 mark too", [](const std::vector<char>& rest, bool marked) {
    const std::string text = "c " + std::string(rest.begin(), rest.end());
    RC_ASSERT(decoded(marked ? "\ufeff" + text : text) == text);
  });
}

}  // namespace
}  // namespace oscillon
