#include "io/problems/json_solution.hpp"

#include <malloc.h>

#include <catch2/catch.hpp>
// After Catch, on which it depends.
#include <rapidcheck/catch.h>

#include <string>
#include <vector>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using namespace std::string_literals;
using Numbers = std::vector<std::int64_t>;

Numbers solution_in(const std::string& json) {
  Scanner in(bytes_of(json), "input");
  in.find_word();
  Numbers numbers;
  read_json_solution(in, [&](std::int64_t number) { numbers.push_back(number); });
  return numbers;
}

std::string any_of(std::vector<std::string> choices) {
  return *rc::gen::elementOf(std::move(choices));
}

std::string any_gap() {
  return any_of({"", " ", "\t\v\f\x1a", "\n", "\r", "\r\n", "\u00a0", "\xa0", "\u3000\ufeff", "# \"\n",
                 "c ]\r", "% {\n", "// \\\n"});
}

std::string any_string() {
  std::string text = "\"";
  for (int count = *rc::gen::inRange(0, 8); count > 0; --count) {
    text += any_of({"c", " ", "#", "%", "//", "\\\"", "\\\\", "\\u00e9", "é", "\xe9", "\x81", "\0"s, "]}"});
  }
  return text + '"';
}

std::string any_value(int depth = 0) {
  const int kind = *rc::gen::resize(100, rc::gen::inRange(0, depth < 3 ? 4 : 2));
  if (kind == 0) return any_of({"null", "true", "false", "\u22121.5", "[]", "{}", R"({"solution": [9]})"});
  if (kind == 1) return any_string();
  if (kind == 2) return "[" + any_value(depth + 1) + any_gap() + "," + any_gap() + any_value(depth + 1) + "]";
  return "{" + any_gap() + any_string() + any_gap() + ":" + any_value(depth + 1) + any_gap() + "}";
}

std::string any_object_with(const std::vector<int>& solution) {
  std::string json = "{" + any_string() + ":" + any_gap() + any_value() + "," + any_gap() +
                     any_of({R"("solution")", R"("SOLUTION")", R"("\u0073olution")"}) + any_gap() + ":[";
  for (const int& number : solution) {
    json += (&number == solution.data() ? "" : ",") + any_gap();
    if (number < 0) json += any_of({"-", "\u2212", "\u2013", "\x96"});
    json += std::to_string(std::abs(std::int64_t{number})) + any_of({"", ".0", ".000", "e+00"}) + any_gap();
  }
  return json + "]," + any_string() + ":" + any_value() + any_gap() + "}";
}

TEST_CASE("a JSON solution is found among any other values, comments and spaces") {
  rc::prop("when it is whole", [](const std::vector<int>& solution) {
    RC_ASSERT(solution_in(any_object_with(solution) + any_gap()) ==
              Numbers(solution.begin(), solution.end()));
  });
  rc::prop("but not when it is cut short", [](const std::vector<int>& solution) {
    const std::string json = any_object_with(solution);
    const auto size = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(1, json.size()));
    RC_ASSERT_THROWS_AS(solution_in(json.substr(0, size)), UserError);
  });
}

TEST_CASE("a JSON solution may reach the limits") {
  CHECK(solution_in(R"({"solution": [9223372036854775807, -9223372036854775808]})") ==
        Numbers{INT64_MAX, INT64_MIN});
  CHECK(solution_in(R"({"solution": null, "solution": [1]})") == Numbers{1});
  CHECK(solution_in(R"({"solution": [], "a": )" + std::string(31, '[') + std::string(31, ']') + "}").empty());
}

TEST_CASE("faulty JSON is refused with its line and cause") {
  const auto [json, message] = GENERATE(table<std::string, std::string>({
      {"{\r# one\r\n\"solution\": [1,\n1.5\n]}", "input:4: 'solution' must be a list of whole numbers"},
      {R"({"solution": [9223372036854775808]})", "whole numbers"},
      {R"({"solution": [1e16]})", "whole numbers"},
      {R"({"solution": [[1]]})", "whole numbers"},
      {R"({"solution": [null]})", "whole numbers"},
      {R"({"solution": ["1"]})", "whole numbers"},
      {R"({"solution": {}})", "whole numbers"},
      {R"({"solution": 1})", "whole numbers"},
      {R"({"solution": null})", "no 'solution' list"},
      {R"({"a": {"solution": [1]}})", "no 'solution' list"},
      {R"({"solution": [], "Solution": null})", "given twice"},
      {"{\n\"solution\": [1 2]}", "input:2: not valid JSON: unexpected number"},
      {R"({"solution": [1e999]})", "not valid JSON: number overflow"},
      {"{\"a\": \"b\nc\"}", "input:1: not valid JSON: invalid string"},
      {"{\"solution\": [1, #N/A\n2]}", "not valid JSON"},
      {R"({"solution": [1 /* one */]})", "not valid JSON"},
      {R"({"solution": [1]} 2)", "not valid JSON"},
      {"{\"solution\": [1]}\0"s, "not valid JSON"},
      {"{\"solution\": [1,\n", "cut short"},
      {R"({"a": )" + std::string(32, '['), "limit of 32 levels"},
  }));
  CHECK_THROWS_WITH(solution_in(json), Catch::Contains(message));
}

TEST_CASE("no part of a JSON result is kept") {
#if __GLIBC_PREREQ(2, 33)
  const auto allocated = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
#else
  const auto allocated = [] { return static_cast<std::size_t>(mallinfo().uordblks + mallinfo().hblkhd); };
#endif
  constexpr int kCount = 100'000;
  std::string json = R"({"runs": [)";
  for (int i = 0; i < kCount; ++i) json += R"({"a": [1, "b"]}, [], )";
  json += R"(0], "solution": [)";
  for (int i = 0; i < kCount; ++i) json += "1, ";
  Scanner in(bytes_of(json + "2]}"), "input");
  const std::size_t before = allocated();
  std::size_t at_end = SIZE_MAX;
  read_json_solution(in, [&](std::int64_t number) {
    if (number == 2) at_end = allocated();
  });
  CHECK(at_end < before + kCount);
}

}  // namespace
}  // namespace oscillon
