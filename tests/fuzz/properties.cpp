#include "tests/fuzz/properties.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <boost/locale/utf.hpp>
#include <stdexcept>

namespace oscillon::fuzz {

void require(bool holds, std::string_view property) {
  if (!holds) throw std::logic_error("this does not hold: " + std::string(property));
}

std::string file_of(std::string_view content) {
  static const int descriptor = ::memfd_create("input", 0);
  if (::pwrite(descriptor, content.data(), content.size(), 0) != std::ssize(content) ||
      ::ftruncate(descriptor, std::ssize(content)) != 0) {
    throw std::runtime_error("cannot write a file in memory");
  }
  return "/proc/self/fd/" + std::to_string(descriptor);
}

void check_refusal(const std::string& message, const std::string& path) {
  namespace utf = boost::locale::utf;
  bool printable = true;
  for (auto next = message.begin(); printable && next != message.end();) {
    const utf::code_point character = utf::utf_traits<char>::decode(next, message.end());
    printable =
        utf::is_valid_codepoint(character) && character >= ' ' && (character < 0x7f || character > 0x9f);
  }
  if (printable && message.starts_with(path) && message.size() < 1000) return;
  throw std::logic_error("this message is not fit to print: " + message);
}

std::optional<std::string> saved_on_windows(std::string_view text) {
  // These two begin like text, but are an archive.
  if (text.starts_with("BZh") || text.starts_with("PK")) return std::nullopt;
  std::string saved = "\xef\xbb\xbf";
  for (const char byte : text) {
    if (byte == '\r' || byte == '\0' || (byte & 0x80) != 0) return std::nullopt;
    if (byte == '\n') saved += '\r';
    saved += byte;
  }
  return saved;
}

}  // namespace oscillon::fuzz
