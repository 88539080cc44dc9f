// What all readers share: the buffer, encodings and archives. Also start values.

#include <algorithm>

#include "io/problems/coloring/read_colors.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/table/read_network.hpp"
#include "problems/sat/cnf.hpp"
#include "tests/text/samples.hpp"

namespace oscillon::testing {
namespace {

using Catch::Contains;
using Values = std::vector<std::optional<Value>>;
using namespace std::string_literals;

Problem problem(const std::string& path) {
  return read_problem(path);
}
Values assignment(const std::string& path) {
  return read_start_assignment(path, 3);
}
Values colors(const std::string& path) {
  return read_start_colors(path, 3, 4);
}

TEST_CASE("words, spaces and line ends may straddle the buffer's edge") {
  for (std::size_t padding = 65'490; padding < 65'545; ++padding) {
    const std::string text = "c" + std::string(padding, '.') + "\r\np cnf 12345 1\r\n-12345\u00a00\r\n";
    CHECK(read_text(problem, text).as<Cnf>().clauses.items == std::vector{-12345});
    check_refusals(problem, {{text + "x", "input:4: "}});
  }
}

TEST_CASE("UTF-16 names keep characters of two units, across blocks too") {
  const std::string before = "\nnodes.'";
  const std::string after = "'.type = 't'\ntypes.t = { next = [[1]], emit = [[0]] }";
  for (std::size_t padding = 8178; padding < 8188; ++padding) {
    const std::string bytes =
        utf16(std::string(padding, '#') + before, true) + "\xd8\x3d\xde\x00\x00\xe9"s + utf16(after, true);
    CHECK(read_text(read_network, bytes).nodes.at(0).name == "\U0001f600\u00e9");
  }
}

TEST_CASE("an archive cut short at any byte, or damaged, is refused") {
  const std::string extension = GENERATE(".gz", ".xz", ".bz2");
  std::string bytes = packed("p cnf 2 1\n1 -2 0\n%\n0\n", extension);
  for (std::size_t size = 6; size < bytes.size(); ++size) {
    check_refusals(problem, {{bytes.substr(0, size), "cut short"}});
  }
  bytes[bytes.size() / 2] ^= 0x10;
  check_refusals(problem, {{bytes, "damaged"}});
  const std::string long_tail = packed("p cnf 0 0\n%\n" + std::string(300'000, '\n'), extension);
  check_refusals(problem, {{long_tail.substr(0, long_tail.size() - 2), "cut short"}});
}

TEST_CASE("an archive that unpacks without end is refused") {
  const std::string megabyte = packed(std::string(1 << 20, 'c'), GENERATE(".gz", ".xz", ".bz2"));
  std::string bytes;
  for (int copy = 0; copy < 1000; ++copy) bytes += megabyte;
  check_refusals(problem, {{bytes, "unpacks past the limit"}});
}

TEST_CASE("what cannot be read is named") {
  const Scratch scratch;
  CHECK_THROWS_WITH(problem(scratch / "absent"), Contains("absent: cannot open: No such file"));
  CHECK_THROWS_WITH(problem(scratch / ""), Contains("Is a directory"));
  check_refusals(problem, {{"PK\x03\x04....", "zip"},
                           {"\x28\xb5\x2f\xfd....", "zstd"},
                           {packed(std::string(257, 'a') + "ustar\0"s, ".gz"), "tar archive"},
                           {packed(packed("1 2", ".xz"), ".gz"), "compressed twice"},
                           {"\xff\xfe\0\0p\0\0\0"s, "UTF-32"},
                           {utf16("1 2\n", false) + "3", "cut short"},
                           {"\x1b[2J" + std::string(100'000, 'x'), "found '\\x1b[2Jxxx"}});
}

TEST_CASE("reading reports progress, and can be abandoned") {
  const Scratch scratch;
  const std::string path = scratch.write("input", std::string(300'000, ' ') + "1 2");
  std::vector<double> fractions;
  read_problem(path, {{}, [&](std::string_view, double fraction) { fractions.push_back(fraction); }});
  CHECK(std::ranges::is_sorted(fractions));
  CHECK(fractions.front() < 0.5);
  CHECK(fractions.back() == 1);
  CHECK_THROWS_AS(read_problem(path, {{}, [](std::string_view, double) { throw std::range_error("stop"); }}),
                  std::range_error);
}

TEST_CASE("a start assignment is what solve prints, or bare literals") {
  for (const char* text :
       {"c hello\ns SATISFIABLE\nv 1\nv -3 0\n", "-3 1", "1 -3 0", "SAT\n1 -3 0\n", "[1, -3]", "[[1 -3]]// a",
        "{ # \"a\n\"\\\"caf\xe9 # \\\\\": true,\u00a0\"solution\": [1.0, \u22123e0] } c b",
        R"({"a": {"solution": [2]}, "b": [[1.5], null], "solution": [1, -3], "c": 2})",
        "\xef\xbb\xbf\r\n{\r\n\"solution\": [\r1,\r-3]\r\n}\r\n"}) {
    CHECK(read_text(assignment, text) == Values{1, std::nullopt, 0});
  }
  CHECK(read_text([](const std::string& path) { return read_start_assignment(path, 0); }, "v 0\n").empty());
  check_refusals(assignment, {{"v 1\nv -1 0", "input:2: variable 1 is given as both"},
                              {"1 1 0", "variable 1 is given twice"},
                              {"1 -4", "literal -4 is out of range"},
                              {"v 1 2", "cut short"},
                              {"SAT\n1 2", "cut short"},
                              {"[1, 2", "in place of the closing ']'"},
                              {"{\"solution\": [1 2]}", "not valid JSON"},
                              {"1 0 1", "follow the closing 0"},
                              {"s UNSATISFIABLE\n", "holds no values"},
                              {"p cnf 3 1", "found 'p'"},
                              {"{\"solution\": [1,\n2,\n9, 3]}", "input:3: literal 9"},
                              {"{\"solution\": [-9223372036854775808]}", "out of range"},
                              {"{\"solution\": [18446744073709551615]}", "whole numbers"},
                              {"{\"solution\": [1.5]}", "whole numbers"},
                              {"{\"solution\": [[1]]}", "whole numbers"},
                              {"{\"solution\": 1}", "whole numbers"},
                              {"{\"solution\": [1], \"solution\": [2]}", "twice"},
                              {"{\"solution\": null, \"a\": [1]}", "no 'solution'"},
                              {"{\"solution\": [1, 2", "cut short"},
                              {"{\"solution\": [1]} x\n", "not valid JSON"},
                              {"{\"a\": " + std::string(100'000, '['), "nesting"}});
}

TEST_CASE("start colours give one for each vertex") {
  for (const char* text :
       {"c hello\ns COLORED\nv 1 4\nv 2\n", "1\n4\n2", "1,4,2", R"({"solution":[1,4,2]})"}) {
    CHECK(read_text(colors, text) == Values{0, 3, 1});
  }
  check_refusals(colors, {{"v 1 2", "holds 2 colours, but the graph has 3"},
                          {"v 1 2 3 0", "more colours than"},
                          {"v 1\nv 5 1", "input:2: colour 5 of vertex 2"},
                          {"0 1 2", "from 1 to 4"},
                          {"1 red 2", "expected a colour, but found 'red'"}});
}

}  // namespace
}  // namespace oscillon::testing
