#include "io/problems/json_solution.hpp"

#include <fmt/core.h>

#include <cmath>
#include <iterator>
#include <limits>
#include <nlohmann/json.hpp>

#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Json = nlohmann::json;

/// The scanner's text as plain JSON in ASCII: a line end becomes a line feed, and spaces with their comment
/// one space. No text but the word `solution` is read, so accents may be lost. Any two iterators are equal at
/// the end.
struct PlainIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const {
    const std::string_view ahead = in->ahead();
    if (!in_string && in->at_gap()) return ' ';
    const char* next = ahead.data();
    const char32_t character = next_character(next, next + ahead.size());
    if (character == '\r') return '\n';
    if (is_odd_minus(character)) return '-';
    // The JSON library would take a zero byte for the end.
    return character != 0 && character < 0x80 ? static_cast<char>(character) : '?';
  }

  PlainIterator& operator++() {
    const char byte = **this;
    if (byte == '\n') {
      in->take_line_end();
    } else if (byte == ' ' && !in_string) {
      in->find_word_in_line();
    } else {
      const std::string_view ahead = in->ahead();
      const char* next = ahead.data();
      next_character(next, next + ahead.size());
      in->skip_bytes(next - ahead.data());
    }
    if (byte == '"' && !escaped) in_string = !in_string;
    escaped = byte == '\\' && !escaped;
    return *this;
  }

  bool operator==(const PlainIterator& /*end*/) const { return in->ahead().empty(); }

  Scanner* in;
  bool in_string = false;
  bool escaped = false;
};

class SolutionFinder : public nlohmann::json_sax<Json> {
 public:
  SolutionFinder(Scanner& in, const std::function<void(std::int64_t)>& take) : in_(in), take_(take) {}

  [[nodiscard]] bool found() const { return found_; }

  bool key(std::string& name) override {
    at_solution_ = depth_ == 1 && is_keyword(name, {"solution"});
    if (at_solution_ && found_) in_.fail("'solution' is given twice");
    return true;
  }
  bool start_array(std::size_t /*size*/) override {
    if (depth_ != 1) refuse_in_solution();
    found_ = found_ || at_solution_;
    return descend();
  }
  bool start_object(std::size_t /*size*/) override { return refuse_in_solution() && descend(); }
  bool end_array() override { return ascend(); }
  bool end_object() override { return ascend(); }

  bool number_integer(std::int64_t number) override {
    if (!at_solution_ || depth_ != 2) return refuse_in_solution();
    take_(number);
    return true;
  }
  bool number_unsigned(std::uint64_t number) override {
    const bool fits = number <= std::numeric_limits<std::int64_t>::max();
    return fits ? number_integer(static_cast<std::int64_t>(number)) : refuse_in_solution();
  }
  bool null() override { return depth_ == 1 || refuse_in_solution(); }
  bool boolean(bool /*value*/) override { return refuse_in_solution(); }
  bool number_float(double number, const std::string& /*text*/) override {
    const bool is_whole = number == std::floor(number) && std::abs(number) < 0x1p53;
    return is_whole ? number_integer(static_cast<std::int64_t>(number)) : refuse_in_solution();
  }
  bool string(std::string& /*value*/) override { return refuse_in_solution(); }
  bool binary(Json::binary_t& /*value*/) override { return refuse_in_solution(); }

  bool parse_error(std::size_t /*position*/, const std::string& last_read,
                   const Json::exception& /*error*/) override {
    if (depth_ > 0 && in_.ahead().empty()) in_.fail("the JSON ends too early: the file is cut short");
    in_.fail(fmt::format("not valid JSON, near {}", in_quotes(last_read)));
  }

 private:
  bool refuse_in_solution() {
    if (at_solution_) in_.fail("'solution' must be a list of whole numbers");
    return true;
  }
  bool descend() {
    if (++depth_ > kMaxNesting) in_.fail(fmt::format("nesting passes the limit of {} levels", kMaxNesting));
    return true;
  }
  bool ascend() {
    --depth_;
    at_solution_ = false;
    return true;
  }

  Scanner& in_;
  const std::function<void(std::int64_t)>& take_;
  std::size_t depth_ = 0;
  bool at_solution_ = false;
  bool found_ = false;
};

}  // namespace

void read_json_solution(Scanner& in, const std::function<void(std::int64_t)>& take) {
  SolutionFinder finder(in, take);
  Json::sax_parse(PlainIterator{&in}, PlainIterator{&in}, &finder);
  if (!finder.found()) throw UserError(in.name(), "the JSON object has no 'solution' list");
}

}  // namespace oscillon
