#include "io/problems/json_solution.hpp"

#include <fmt/format.h>

#include <cmath>
#include <istream>
#include <nlohmann/json.hpp>
#include <streambuf>
#include <tuple>
#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// The scanner's text for the JSON library, which knows none of the comments, spaces and minus signs that
/// every reader takes. No text but the word `solution` is read, so accents may be lost.
class AsciiBuffer : public std::streambuf {
 public:
  explicit AsciiBuffer(Scanner& in) : in_(in) {}

  /// From a quote until the library reports the string, nothing counts as a comment.
  void end_string() { in_string_ = false; }

 private:
  int_type underflow() override {
    // Only now, so that a number at the end of a line is refused with that line.
    if (!in_string_ && character_ == ' ') in_.find_word();
    const std::string_view ahead = in_.ahead();
    if (ahead.empty()) return traits_type::eof();
    character_ = !in_string_ && in_.at_gap() ? ' ' : take_character(ahead);
    in_string_ = in_string_ || character_ == '"';
    setg(&character_, &character_, &character_ + 1);
    return character_;
  }

  char take_character(std::string_view ahead) {
    const char* next = ahead.data() + (ahead.starts_with("\r\n") ? 1 : 0);
    const char32_t character = next_character(next, ahead.data() + ahead.size());
    in_.skip_bytes(next - ahead.data());
    if (is_odd_minus(character)) return '-';
    // The library would take a zero byte for the end.
    return character != 0 && character < 0x80 ? static_cast<char>(character) : '?';
  }

  Scanner& in_;
  char character_ = 0;
  bool in_string_ = false;
};

/// Data tools write 7.0 for 7.
bool is_whole_number(const nlohmann::json& value) {
  if (value.is_number_unsigned()) return std::in_range<std::int64_t>(value.get<std::uint64_t>());
  if (!value.is_number_float()) return value.is_number();
  const auto number = value.get<double>();
  return number == std::floor(number) && std::abs(number) < 0x1p53;
}

/// Without the library's error code, and without its position, which misses the lines that were skipped.
std::string cause_of(const nlohmann::json::exception& error) {
  constexpr std::size_t kMostShown = 200;
  const std::string_view message = error.what();
  const std::size_t dash = message.find(" - ");
  return printable(message.substr(dash != message.npos ? dash + 3 : message.find(' ') + 1), kMostShown);
}

}  // namespace

void read_json_solution(Scanner& in, const std::function<void(std::int64_t)>& take) {
  using Event = nlohmann::json::parse_event_t;
  AsciiBuffer text(in);
  bool at_solution = false;
  bool found = false;
  bool closed = false;
  const auto on_event = [&](int depth, Event event, const nlohmann::json& value) {
    const bool opens = event == Event::object_start || event == Event::array_start;
    if (value.is_string()) text.end_string();
    if (opens && std::cmp_greater_equal(depth, kMaxNesting)) {
      in.fail(fmt::format("nesting passes the limit of {} levels", kMaxNesting));
    }
    if (depth == 0) {
      closed = !opens;
    } else if (depth == 1 && event == Event::key) {
      at_solution = is_keyword(value.get_ref<const std::string&>(), {"solution"});
      if (at_solution && found) in.fail("'solution' is given twice");
    } else if (at_solution && depth == 1 && (event == Event::array_start || event == Event::array_end)) {
      found = true;
    } else if (at_solution && depth == 2 && is_whole_number(value)) {
      take(value.get<std::int64_t>());
    } else if (at_solution && (depth != 1 || !value.is_null())) {
      in.fail("'solution' must be a list of whole numbers");
    }
    // No key or value is kept, so no document grows. A dropped list or object would hide its values.
    return opens;
  };
  try {
    std::istream stream(&text);
    std::ignore = nlohmann::json::parse(stream, on_event);
  } catch (const nlohmann::json::exception& error) {
    if (!closed && in.ahead().empty()) in.fail("the JSON ends too early: the file is cut short");
    in.fail(fmt::format("not valid JSON: {}", cause_of(error)));
  }
  if (!found) throw UserError(in.name(), "the JSON object has no 'solution' list");
}

}  // namespace oscillon
