// Every reader gives the clean file's result however the file was saved, and refuses one that was cut short.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <functional>
#include <random>

#include "io/fabric/fabric_file.hpp"
#include "io/problems/coloring/read_colors.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/table/read_network.hpp"
#include "io/problems/tsp/read_tour.hpp"
#include "io/study/read_study.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/sat/sat_kind.hpp"
#include "tests/text/samples.hpp"

namespace oscillon::testing {
namespace {

using Catch::Contains;
using namespace std::string_literals;

Problem problem(const std::string& path) {
  return read_problem(path);
}
Problem metis(const std::string& path) {
  return read_problem(path, {.format = "metis"});
}
Problem matrix(const std::string& path) {
  return read_problem(path, {.format = "mtx"});
}
Problem addition(const std::string& path) {
  return read_problem(path, {.joins = Numbering{0, 40, &sat_kind()}});
}
auto assignment(const std::string& path) {
  return read_start_assignment(path, 30);
}
auto colors(const std::string& path) {
  return read_start_colors(path, 3, 4);
}
auto tour(const std::string& path) {
  return read_start_tour(path, 3);
}
FabricSpec fabric(const std::string& path) {
  return read_fabric(path, {});
}

/// All that a study sets, without the lines and spellings of its keys.
std::string study(const std::string& path) {
  const Study read =
      read_study(path, {{"keep-going", ""}, {"system", "NAME"}, {"param", "NAME=VALUE", true}});
  std::string text = fmt::format("{} {}", read.inputs.at(0).pattern, fmt::join(read.seeds, ","));
  for (const std::vector<Setting>& settings : {read.fixed, read.varied.at(0)}) {
    for (const Setting& each : settings)
      text += fmt::format(" {} {}", each.option.name, fmt::join(each.arguments, ","));
  }
  return text;
}

enum class Syntax { kWords, kToml };

struct Sample {
  /// Its names have no ASCII letters, so that every such letter may change its case.
  std::string text;
  Syntax syntax;
  /// Whether the format can show that the file was cut short.
  bool shows_cuts;
  /// Whether a file gives the same result as `text`.
  std::function<bool(const std::string& path)> matches;
};

template <class Reader>
Sample sample(Reader reader, const std::string& text, bool shows_cuts = true,
              Syntax syntax = Syntax::kWords) {
  return {text, syntax, shows_cuts, [reader, clean = read_text(reader, text)](const std::string& path) {
            return reader(path) == clean;
          }};
}

std::vector<Sample> samples() {
  return {
      sample(problem, "p cnf 30 2\n1 -20 0\n30\n-1 0\n"),
      sample(problem, "p edge 12 2\ne 1 2\ne 12 3\n"),
      sample(problem, "source, target\n1, 2\n12, 3\n", false),
      sample(problem, "p tw 12 2\n1 2\n12 3\n"),
      sample(matrix, "12 12 2\n2 1\n12 3\n"),
      sample(metis, "3 2\n2\n1 3\n2\n"),
      sample(problem,
             "NAME : é\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : CEIL_2D\nNODE_COORD_SECTION\n"
             "1 0 0\n2 -3.5e1 0\n3 0 40\nEOF\n"),
      sample(problem,
             "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
             "EDGE_WEIGHT_SECTION\n30 40\n50\nEOF\n"),
      sample(addition, "p cnf 30 1\n1 -20 0\n"),
      sample(addition, "1 2\n12 3\n", false),
      sample(assignment, "s SATISFIABLE\nv 1 -20\nv 3 0\n"),
      sample(assignment, "SAT\n1 -20 3 0\n"),
      sample(assignment, "[1, -20,\n3 ]\n"),
      sample(assignment, "{ \"é\": 1.5,\n\"solution\": [1, -20,\n3] }\n"),
      sample(colors, "v 1 4\nv 2\n"),
      sample(tour, "NAME : é\nTYPE : TOUR\nTOUR_SECTION\n2\n1 3\n-1\nEOF\n"),
      sample(read_network,
             "[types.α]\nnext = [[1],\n[1]]\nemit = [[1], [0]]\n[nodes]\né = { type = \"α\", phase = 5e-1 }\n"
             "\"時計\".type = 'α'\n[connections]\né.1 = [\n\"時計.1\",\n]\n",
             false, Syntax::kToml),
      sample(fabric, "topology = \"mesh\"\narity = 2\n[link]\nloss = 0.5\n[[levels]]\nlatency_ns = 7\n",
             false, Syntax::kToml),
      sample(study,
             "inputs = [\"é/*\"]\nseeds = 2\nkeep_going = true\nparam.mode = 'clocked'\n[vary]\n"
             "system = [\"sat\",\n\"probsat\"]\n",
             false, Syntax::kToml)};
}

std::string upper_case(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char letter) { return std::toupper(letter); });
  return text;
}

TEST_CASE("every reader takes each way of saving a file") {
  for (const auto& [text, syntax, shows_cuts, matches] : samples()) {
    const std::string half = text.substr(0, text.size() / 2);
    const std::string rest = text.substr(half.size());
    const std::vector<std::string> forms{
        replaced(text, "\n", "\r\n"),
        replaced(text, "\n", "\r"),
        replaced(text, "\n", " \n\n \t\n  "),
        replaced(text, " ", "\t \t"),
        replaced(text, " ", "\u00a0\u2009\u3000\u200b"),
        replaced(replaced(text, " ", "\xa0"), "é", "\xe9"),
        replaced(text, "\n", " # café 'it\" 1 0\n# caf\xe9\n"),
        replaced("\n" + text, "\n", "\n#" + std::string(200'000, '-') + "\n"),
        text.substr(0, text.size() - 1),
        text + "\x1a",
        upper_case(text),
        "\ufeff" + text,
        utf16("\ufeff" + replaced(text, "\n", "\r\n"), false),
        utf16("\ufeff" + text, true),
        utf16(text, false),
        utf16("#時\n" + text, true),
        packed(half, ".gz") + packed(rest, ".gz"),
        packed(half, ".xz") + packed(rest, ".xz"),
        packed(half, ".bz2") + packed(rest, ".bz2")};
    const Scratch scratch;
    for (std::size_t form = 0; form < forms.size(); ++form) {
      CAPTURE(text, form);
      CHECK(matches(scratch.write("données 1", forms[form])));
    }
  }
}

/// Makes random choices of how to type and save a text.
class Typist {
 public:
  std::string any_of(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }

  std::string retyped(const std::string& text, Syntax syntax) {
    std::string typed = flips_heads() ? line_end(syntax) : "";
    for (std::size_t at = 0; at < text.size(); ++at) {
      const auto byte = static_cast<unsigned char>(text[at]);
      if (byte == '\n') {
        if (at + 1 < text.size() || flips_heads()) typed += line_end(syntax);
      } else if (byte == ' ') {
        typed += spaces();
      } else if (byte == '-') {
        typed += any_of({"-", "\u2212"});
      } else {
        typed += static_cast<char>(flips_heads() ? std::toupper(byte) : std::tolower(byte));
      }
    }
    return typed;
  }

  std::string encoded(const std::string& text) {
    if (flips_heads()) return utf16("\ufeff" + text, flips_heads());
    return any_of({"", "\ufeff"}) + text;
  }

  std::string maybe_packed(const std::string& bytes) {
    return random_() % 8 == 0 ? packed(bytes, any_of({".gz", ".xz", ".bz2"})) : bytes;
  }

 private:
  bool flips_heads() { return random_() % 2 == 0; }

  std::string spaces() { return any_of({" ", "\t", "  \t ", "\u00a0", "\u3000 ", "\f", "\u202f\u200b"}); }

  /// With or without a comment, further lines that hold nothing else, and spaces around each.
  std::string line_end(Syntax syntax) {
    std::string text;
    do {
      if (flips_heads()) {
        text += spaces();
        text += syntax == Syntax::kToml ? "#" : any_of({"#", "c ", "C\t", "%", "//"});
        text += any_of({"p cnf 1 1", " 'é \"0", "[{\\", "EOF: 7", std::string(700, '0')});
      }
      text += any_of({"\n", "\r\n", "\r", "\t\n"});
      if (flips_heads()) text += spaces();
    } while (random_() % 3 == 0);
    return text;
  }

  std::mt19937 random_{1};
};

constexpr int kMixtures = 100;

TEST_CASE("every reader of text takes any mixture of those ways") {
  Typist typist;
  for (const Sample& each : samples()) {
    for (int trial = 0; trial < kMixtures; ++trial) {
      const std::string text = typist.retyped(each.text, each.syntax);
      INFO(text);
      REQUIRE(read_text(each.matches, typist.maybe_packed(typist.encoded(text))));
    }
  }
}

TEST_CASE("the text before a binary graph's rows may be typed in those ways too") {
  Typist typist;
  const Graph graph{10, {{0, 1}, {2, 3}, {4, 7}, {6, 7}, {8, 9}}};
  for (int trial = 0; trial < kMixtures; ++trial) {
    const std::string preamble = typist.retyped("p edge 10 5\n", Syntax::kWords);
    std::string bytes = typist.any_of({"", "\ufeff", "c é\r\n\n "}) + std::to_string(preamble.size());
    bytes += typist.any_of({"\n", "\r\n", "\u00a0\n"}) + preamble;
    INFO(bytes);
    bytes += "\0\x80\0\x20\0\0\0\x0a\0\0\0\x80"s;
    REQUIRE(read_text(problem, typist.maybe_packed(bytes)).as<Graph>() == graph);
  }
}

TEST_CASE("a file cut at any byte is refused or has lost nothing") {
  for (const Sample& each : samples()) {
    for (std::size_t size = 0; each.shows_cuts && size < each.text.size(); ++size) {
      INFO(each.text.substr(0, size));
      try {
        const bool is_whole = read_text(each.matches, each.text.substr(0, size));
        CHECK(is_whole);
      } catch (const UserError& error) {
        CHECK_THAT(error.what(), Contains("input:"));
      }
    }
    const std::string archive = packed(each.text + std::string(70'000, '\n'), ".gz");
    check_refusals(each.matches, {{archive.substr(0, archive.size() - 1), "cut short"}});
  }
}

TEST_CASE("every reader takes a pipe on standard input") {
  const int saved = ::dup(STDIN_FILENO);
  for (const Sample& each : samples()) {
    const std::string bytes = packed(each.text, ".xz");
    int ends[2];
    REQUIRE(::pipe(ends) == 0);
    REQUIRE(::write(ends[1], bytes.data(), bytes.size()) == std::ssize(bytes));
    ::close(ends[1]);
    ::dup2(ends[0], STDIN_FILENO);
    CHECK(each.matches("-"));
  }
  CHECK_THROWS_WITH(problem("-"), Contains("standard input: is empty"));
  ::dup2(saved, STDIN_FILENO);
}

}  // namespace
}  // namespace oscillon::testing
