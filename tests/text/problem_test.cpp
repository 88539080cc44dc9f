#include <catch2/catch.hpp>
// RapidCheck's adapter must follow Catch2.
#include <rapidcheck/catch.h>
#include <sys/resource.h>

#include <csignal>
#include <set>
#include <sstream>

#include "io/problems/graph/write_graph.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/sat/write_cnf.hpp"
#include "problems/tsp/tsp_kind.hpp"
#include "tests/text/samples.hpp"

namespace oscillon::testing {
namespace {

using Catch::Contains;
using namespace std::string_literals;

Problem strict(const std::string& path) {
  return read_problem(path);
}
Problem without_loops(const std::string& path) {
  return read_problem(path, {{{"drop-self-loops", 1}}});
}

Cnf formula(std::uint32_t variables, const std::vector<std::vector<Literal>>& clauses) {
  Cnf cnf{variables, {}};
  for (const auto& clause : clauses) cnf.clauses.push_row(clause);
  return cnf;
}

Cnf cnf_of(const std::string& text) {
  return read_text(strict, text).as<Cnf>();
}
Graph graph_of(const std::string& text) {
  return read_text(strict, text).as<Graph>();
}

std::string binary_graph(const std::string& preamble, const std::string& rows) {
  return std::to_string(preamble.size()) + "\n" + preamble + rows;
}

TEST_CASE("a formula is kept as it was written") {
  CHECK(cnf_of("p cnf 2 1\n1 -2 0\n%\n0\n\n") == formula(2, {{1, -2}}));
  CHECK(cnf_of("p cnf 2 2\n1\n\n2 0 -1 0\n") == formula(2, {{1, 2}, {-1}}));
  CHECK(cnf_of("p cnf 3 2\n0\n2 3 0\n") == formula(3, {{}, {2, 3}}));
  CHECK(cnf_of("p cnf 4 1\n-2 0\n") == formula(4, {{-2}}));
  CHECK(cnf_of("p cnf 0 0") == formula(0, {}));
  CHECK(cnf_of("p cnf 44 3\n1 1 2 0\n4 44 -44 0\n1 1 2 0") ==
        formula(44, {{1, 1, 2}, {4, 44, -44}, {1, 1, 2}}));
  CHECK(cnf_of("p cnf 50  1 \n 1\t-2   3\n0\nc end") == formula(50, {{1, -2, 3}}));
  CHECK(cnf_of("%\n// a\np cnf 2 1 c b\n+1 % d\nc\n-002 0# e\n") == formula(2, {{1, -2}}));
  CHECK(cnf_of("p cnf 1000000000 1\n-1000000000 0") == formula(1'000'000'000, {{-1'000'000'000}}));
}

TEST_CASE("a clause may be long, and a variable in many clauses") {
  CHECK(cnf_of("p cnf 1 1\n" + replaced(std::string(10'000, '1'), "1", "1 ") + "0").clauses[0].size() ==
        10'000);
  std::string text = "p cnf 1 50000\n";
  for (int clause = 0; clause < 50'000; ++clause) text += "1 0\n";
  CHECK(cnf_of(text).clauses.size() == 50'000);
}

TEST_CASE("a faulty formula is refused with its line and cause") {
  check_refusals(strict,
                 {{"c\np cnf 2 2\n1 0\n", "input:2: the header promises 2 clauses, but the file holds 1"},
                  {"p cnf 2 1\n1 0\n2 0\n", "input:3: the header promises 1 clauses, but another"},
                  {"p cnf 2 1\n1 0\n0\n", "empty clause"},
                  {"p cnf 2 2\n1 0\n%\n0\n", "before the '%' on line 3"},
                  {"p cnf 2 1\n1 2\n\n", "input:2: the last clause does not end in 0"},
                  {"p cnf 2 1\r1 -3 0", "input:2: literal -3 is out of range"},
                  {"p cnf 2 1\n18446744073709551617 0", "too large"},
                  {"p cnf 2 1\n" + std::string(100'000, '0') + "1 0", "too large"},
                  {"p cnf 2 1\n1.5 0", "found '1.5'"},
                  {"p cnf 2 1\n1-2 0", "found '1-2'"},
                  {"p cnf 2 1\n- 2 0", "found '-'"},
                  {"p cnf 2 1\n1\0 0"s, "found '1\\x00'"},
                  {"p cnf 2 1\n1 0\np cnf 2 1\n1 0", "input:3: a second 'p' header"},
                  {"p cnf 2\n1 0", "expected the number of clauses"},
                  {"p cnf 2", "cut short"},
                  {"p cnf 2 1 7\n1 0", "the end of the header"},
                  {"p cnf -2 1", "negative"},
                  {"p wcnf 2 1 9", "found 'wcnf'"},
                  {"1 -2 0\n", "'p cnf' header"},
                  {"1 2 0\n", "'p cnf' header"}});
}

TEST_CASE("a header that promises billions is not believed") {
  check_refusals(strict, {{"p cnf 4000000000 1\n1 0", "the limit is 1073741824"},
                          {"p cnf 1 4000000000\n1 0", "the limit is 1073741824"},
                          {"p cnf 1000000000 1000000000\n1 0", "together"},
                          {"p cnf 1 1000000000\n1 0", "the file holds 1"},
                          {"p edge 4000000000 0", "the limit is 1073741824"},
                          {"p edge 2 4000000000", "the limit is 2147483647"},
                          {"p edge 1000000000 2000000000\ne 1 2", "the file lists 1"},
                          {"4000000000\nc\np edge 1 0\n", "cut short"},
                          {binary_graph("p edge 1000000000 0\n", "\0"s), "cut short"}});
}

TEST_CASE("a graph's edges are sorted and kept once") {
  const Graph path{4, {{0, 1}, {1, 2}}};
  CHECK(graph_of("c two loners\np edge 4 1\ne 2 3\n") == Graph{4, {{1, 2}}});
  CHECK(graph_of("\n\np col 4 2\nn 1 7\ne 3 2\ne 1 2\n") == path);
  CHECK(graph_of("p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n") == path);
  CHECK(graph_of("p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n") == path);
  CHECK(graph_of("p edge 0 0\n") == Graph{});
  check_refusals(strict,
                 {{"p edge 4 3\ne 1 2\ne 2 3", "input:1: the header promises 3 edges, but the file lists 2"},
                  {"p edge 4 4\ne 1 2\ne 2 3", "the header counts each edge twice"},
                  {"p edge 4 4\ne 1 2\ne 2 1\ne 2 3", "lists 3 (2 distinct): it is cut short"},
                  {"p edge 4 1\ne 1 2\ne 2 3", "the file lists 2"},
                  {"p edge 4 1\ne 1 2\ne 2 3\ne 3 4", "input:4: the header promises 1"},
                  {"p edge 4 1\ne 0 2", "input:2: vertex 0 is out of range"},
                  {"p edge 4 1\ne 1 5", "vertex 5 is out of range"},
                  {"p edge 4 1\ne 1", "cut short"},
                  {"p edge 4 1\ne 1\n2", "found the end of the line"},
                  {"p edge 4 1\ne 1 2 3", "found '3'"},
                  {"p edge 4 1\na 1 2", "found 'a'"},
                  {"e 1 2", "before the header"}});
}

TEST_CASE("a self loop is refused unless it is to be dropped") {
  const std::string binary = binary_graph("p edge 2 2\n", "\0\xc0"s);
  for (const std::string& text : {"p edge 2 2\ne 1 2\ne 2 2\n"s, "1 2\n\n2 2\n"s, binary}) {
    check_refusals(strict,
                   {{text, "--drop-self-loops"}, {text, text == binary ? "vertex 2" : "input:3: vertex 2"}});
    CHECK(read_text(without_loops, text).as<Graph>() == Graph{2, {{0, 1}}});
  }
}

TEST_CASE("a binary graph is the lower triangle, most significant bit first") {
  // The rows hold the bytes of a line feed and a space.
  const std::string rows = "\0\x80\0\x20\0\0\0\x0a\0\0\0\x80"s;
  const Graph graph{10, {{0, 1}, {2, 3}, {4, 7}, {6, 7}, {8, 9}}};
  for (const char* preamble : {"c x\np edge 10 5\n", "P COL 10 5", "c x\r\np edge 10 10\r\nc y\r\n"}) {
    const std::string bytes = binary_graph(preamble, rows);
    CHECK(graph_of(bytes) == graph);
    CHECK(graph_of("\xef\xbb\xbf" + bytes + "\n") == graph);
    for (std::size_t size = 4; size < bytes.size(); ++size) {
      check_refusals(strict, {{bytes.substr(0, size), "cut short"}});
    }
  }
  check_refusals(strict, {{binary_graph("p edge 10 4\n", rows), "holds more"},
                          {binary_graph("p edge 10 6\n", rows), "holds 5"},
                          {binary_graph("p edge 10 5\n", rows + "\1"), "goes on"},
                          {binary_graph("p edge 1 1\n", "\1"), "damaged"},
                          {binary_graph("c\n", ""), "no 'p edge' line"}});
}

TEST_CASE("an edge list counts from 0 if it holds a 0") {
  for (const char* text : {"1 2\n4 2\n2 1\n", "# made by hand\n0\t1\n3\t1\n", "Source,Target\n1,2\n2,4\n",
                           "sep=;\r\nu;v\r\n1;2\r\n2;4", "target source\n1.0 2E+00\n2.0 4.000000e+00\n",
                           "\"from\";\"to\"\n\"1\";\"2\"\n;\n2;4\n", "0 1 {}\n1 3 {'weight': 2}\n"}) {
    CHECK(graph_of(text) == Graph{4, {{0, 1}, {1, 3}}});
  }
  check_refusals(strict,
                 {{"4 2\n1 2\n2 4\n", "input:1: '4 2' may be an edge, or the numbers of"},
                  {"1 2\n2 3\n3 4 0.5\n", "input:3: expected 2 cells, but found 3"},
                  {"1 2\n2 3 0.5\n", "input:2: vertex 2 is out of range: the header declares 1 vertices"},
                  {"1 2\n3", "cut short"},
                  {"1,2\n#N/A,3\n", "found '#N/A'"},
                  {"1.000 2\n", "found '1.000'"},
                  {"u 3\n1 2", "--header"},
                  {"source,target\n", "no edges"}});
}

TEST_CASE("a file of another kind is told what it looks like") {
  check_refusals(strict, {{"NAME : burma\nTYPE : TSP\n", "TSPLIB"},
                          {"COMMENT: x\nTYPE: TSP (mine)\n", "TSPLIB"},
                          {"# mine\n" + kNetwork, "oscillon run"},
                          {"types.a.next = [[1]]\n", "oscillon run"},
                          {"<html>", "expected DIMACS CNF"},
                          {"", "is empty"},
                          {"c nothing\n", "only comments"}});
}

TEST_CASE("what is written is read back") {
  const auto file_in = [](const Scratch& scratch) {
    return (scratch / ("out"s + *rc::gen::element("", ".gz", ".xz", ".bz2"))).string();
  };
  rc::prop("formulas", [&](const std::string& comment) {
    const auto literal = rc::gen::nonZero<std::int16_t>();
    const Cnf cnf =
        formula(32768, *rc::gen::container<std::vector<std::vector<Literal>>>(
                           rc::gen::container<std::vector<Literal>>(rc::gen::cast<Literal>(literal))));
    const Scratch scratch;
    const std::string path = file_in(scratch);
    write_cnf(cnf, path, comment);
    RC_ASSERT(strict(path).as<Cnf>() == cnf);
  });
  rc::prop("graphs", [&](const std::set<std::pair<std::uint8_t, std::uint8_t>>& pairs) {
    Graph graph{256, {}};
    for (const auto& [low, high] : pairs) {
      if (low < high) graph.edges.push_back({low, high});
    }
    const Scratch scratch;
    const std::string path = file_in(scratch);
    write_graph(graph, path, "two\nlines");
    RC_ASSERT(strict(path).as<Graph>() == graph);
  });
}

TEST_CASE("a write replaces nothing, and one that fails leaves nothing") {
  const Scratch scratch;
  Cnf cnf{1'000'000, {}};
  for (Literal literal = 1; literal < 1'000'000; literal += 37) cnf.clauses.push_row({literal});
  CHECK_THROWS_WITH(write_cnf(cnf, scratch / "no/folder", ""), Contains("cannot write"));

  rlimit saved{};
  ::getrlimit(RLIMIT_FSIZE, &saved);
  const rlimit small{1000, saved.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  for (const char* name : {"a.cnf", "a.gz", "a.xz", "a.bz2"}) {
    std::string message;
    ::setrlimit(RLIMIT_FSIZE, &small);
    try {
      write_cnf(cnf, scratch / name, "");
    } catch (const UserError& error) {
      message = error.what();
    }
    ::setrlimit(RLIMIT_FSIZE, &saved);
    CHECK_THAT(message, Contains(name + ": cannot write: File too large"s));
  }
  std::signal(SIGXFSZ, handler);
  CHECK(std::filesystem::is_empty(scratch / ""));

  write_cnf(cnf, scratch / "a.gz", "");
  CHECK_THROWS_WITH(write_graph({}, scratch / "a.gz", ""), Contains("already exists"));
  CHECK(strict(scratch / "a.gz").as<Cnf>() == cnf);
}

/// The rows of a status.csv, with spaces between their cells.
std::vector<std::istringstream> status_rows(const std::filesystem::path& folder) {
  std::ifstream file(folder / "status.csv");
  std::vector<std::istringstream> rows;
  for (std::string line; std::getline(file, line);) rows.emplace_back(replaced(line, ",", " "));
  REQUIRE(rows.size() > 1);
  rows.erase(rows.begin());
  return rows;
}

TEST_CASE("every public instance loads with its published size") {
  const auto data = public_data();
  if (!data) return;
  std::string name;
  std::size_t size = 0;
  std::size_t count = 0;
  for (auto& row : status_rows(*data / "satlib")) {
    row >> name >> size >> count;
    const Cnf cnf = strict(*data / "satlib" / name).as<Cnf>();
    CHECK((cnf.variables == size && cnf.clauses.size() == count));
  }
  for (auto& row : status_rows(*data / "coloring")) {
    std::size_t loops = 0;
    row >> name >> size >> count >> count >> loops;
    const Graph graph = (loops == 0 ? strict : without_loops)(*data / "coloring" / name).as<Graph>();
    CHECK((graph.vertices == size && graph.edges.size() == count));
  }
  for (const auto& file : std::filesystem::directory_iterator(*data / "competition")) {
    const Cnf cnf = strict(file.path()).as<Cnf>();
    CHECK_THAT(file.path(),
               Contains(std::to_string(cnf.variables) + "-c" + std::to_string(cnf.clauses.size())));
  }
  CHECK(strict(*data / "coloring/DSJC125.1.col.b") == strict(*data / "coloring/DSJC125.1.col"));
  CHECK_THROWS_WITH(strict(*data / "coloring/homer.col"), Contains("vertex 95"));
  for (const auto& file : std::filesystem::directory_iterator(*data / "tsplib")) {
    if (file.path().extension() == ".tsp") CHECK(strict(file.path()).is(tsp_kind()));
  }
}

}  // namespace
}  // namespace oscillon::testing
