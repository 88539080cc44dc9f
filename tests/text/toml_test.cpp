#include <catch2/catch.hpp>
// RapidCheck's adapter must follow Catch2.
#include <rapidcheck/catch.h>

#include <cmath>

#include "io/fabric/fabric_file.hpp"
#include "io/fabric/fabric_presets.hpp"
#include "io/problems/table/read_network.hpp"
#include "io/text/limits.hpp"
#include "tests/text/samples.hpp"

namespace oscillon::testing {
namespace {

using Catch::Contains;
using Catch::StartsWith;

std::string edited(const std::string& from, const std::string& to) {
  return replaced(kNetwork, from, to);
}

FabricSpec fabric_file(const std::string& path) {
  return read_fabric(path, {});
}

TEST_CASE("a network's nodes are numbered in the order of their names") {
  const TableNetwork expected{{{"latch", 2, {1, 2, 1, 1, 2, 2}, {1, 2, 0, 0, 0, 0}}, {"source", 1, {1}, {1}}},
                              {{"a", 1, 1, 1.0, {}}, {"b", 1, 1, 0.37, 0.5}, {"x", 0, 2, {}, {}}},
                              {{0, 1, 2, 1}, {1, 1, 2, 2}}};
  CHECK(read_text(read_network, kNetwork) == expected);
  CHECK(read_text(read_network, edited(R"("a.1" = ["x.1"])", "a.1 = 'x.1'")) == expected);
  CHECK(read_text(read_network, kNetwork.substr(0, kNetwork.find("[connections]"))).connections.empty());
}

TEST_CASE("names may hold dots, accents and TOML's own marks") {
  const std::string text =
      "types.t = { next = [[1], [1]], emit = [[1], [0]] }\n"
      "[nodes]\n"
      "\u00e9t\u00e9.type = 't'\n"
      "'a.1'.type = '''t'''\n"
      "\"#[\\\"\u00a0\".type = \"t\"\n"
      "Z\xfc.type = 't'\n"
      "[connections]\n"
      "'a.1.1' = ['\u00e9t\u00e9.1', 'a.1.1']\n";
  const TableNetwork network = read_text(read_network, text);
  std::vector<std::string> names;
  names.reserve(network.nodes.size());
  for (const TableNode& node : network.nodes) names.push_back(node.name);
  CHECK(names == std::vector<std::string>{"#[\"\u00a0", "Z\u00fc", "a.1", "\u00e9t\u00e9"});
  CHECK(network.connections == std::vector<Connection>{{2, 1, 2, 1}, {2, 1, 3, 1}});
}

TEST_CASE("names keep their case even if they are TOML's words, and may be in Windows-1252") {
  const TableNetwork network = read_text(
      read_network, "types.t.chip = 2\nnodes = { True = { type = 't' }, FALSE.type = 't', \x9c.type = 't' }");
  CHECK(network.nodes.at(0).name == "FALSE");
  CHECK(network.nodes.at(1).name == "True");
  CHECK(network.nodes.at(2).name == "\u0153");
}

TEST_CASE("dotted keys are limited, and other dots are not") {
  std::string dotted = "types.t.chip = 2\n[nodes]\n";
  std::string plain = "[types.t]\nchip = 2\n";
  for (std::size_t node = 0; node < kMaxKeyDots / 2; ++node) {
    dotted += replaced("N.type = 't'\nN.phase = 0.5\n", "N", std::to_string(node));
    plain += replaced("[nodes.'N.']\ntype = 't'\nphase = 0.5\n", "N", std::to_string(node));
  }
  check_refusals(read_network, {{dotted, "input:100001: dotted keys pass the limit of 100000 dots"}});
  CHECK(read_text(read_network, plain).nodes.size() == kMaxKeyDots / 2);
}

TEST_CASE("a faulty type or node is refused with its line") {
  check_refusals(read_network,
                 {{edited("[connections]", "[wires]"), "input:11: unknown key 'wires'"},
                  {edited("emit = [[1]]", "emits = [[1]]"), "input:3: unknown key 'emits' in type 'source'"},
                  {edited("emit = [[1]]", ""), "input:1: type 'source' lacks 'emit'"},
                  {edited("next = [[1]]", "next = []"), "input:2: 'next' of type 'source' is empty"},
                  {edited("next = [[1]]", "next = [1]"), "input:2: a row of 'next'"},
                  {edited("[1, 1]", "[1]"), "input:5: row 1 of 'next' of type 'latch' has 1 entries"},
                  {edited("[2, 2]", "[2, 3]"), "input:5: an entry of 'next' of type 'latch' must be"},
                  {edited("[2, 2]", "[2, 0]"), "from 1 to 2, not 0"},
                  {edited("[2, 2]", "[2, 1.5]"), "not 1.5"},
                  {edited(", [0, 0]]", "]"), "input:6: type 'latch' has 3 rows in 'next' but 2 in 'emit'"},
                  {edited("emit = [[1]]", "emit = [[65536]]"), "from 0 to 65535"},
                  {edited("emit = [[1]]", "emit = [[9223372036854775807]]"), "from 0 to 65535"},
                  {edited("\"latch\"", "\"Latch\""), "input:8: node 'x' has the unknown type 'Latch'"},
                  {edited("type = \"latch\",", ""), "input:8: node 'x' lacks 'type'"},
                  {edited("state = 2", "state = 3"), "input:8: the state of node 'x'"},
                  {edited("state = 2", "state = nan"), "not nan"},
                  {edited("state = 2", "state = 2, STATE = 1"), "'state' is given twice"},
                  {edited("0.37", "0"), "input:9: the frequency of node 'b' must be from"},
                  {edited("0.37", "1e5"), "must be from"},
                  {edited("0.37", "nan"), "finite number, not nan"},
                  {edited("0.37", "'1'"), "not the text '1'"},
                  {edited("0.5", "1.0"), "input:9: the phase of node 'b'"},
                  {edited("0.5", "-0.1"), "the phase"},
                  {edited("x = ", "x.y = "), "needs quotes"},
                  {edited("x = ", "\"\\u0000\" = "), "control character"},
                  {edited("x = ", R"("\u009b" = )"), "'\\x9b' is empty or holds a control character"},
                  {kNetwork.substr(0, kNetwork.find("x = ")), "no nodes"},
                  {"", "no [types]"}});
}

TEST_CASE("a faulty connection is refused with its line") {
  check_refusals(read_network,
                 {{edited("x.2", "y.2"), "input:12: 'y.2' names the unknown node 'y'"},
                  {edited("b.1", "y.1"), "input:12: 'y.1' names the unknown node"},
                  {edited("x.2", "x.3"), "input ports 1 to 2"},
                  {edited("x.2", "x.0"), "out of range"},
                  {edited("x.2", "x.4294967297"), "out of range"},
                  {edited("x.2", "a.1"), "no input ports"},
                  {edited("b.1", "b.2"), "output ports 1 to 1"},
                  {edited("x.2", "x"), "expected NODE.PORT"},
                  {edited("x.2", "x."), "expected NODE.PORT"},
                  {edited("\"x.2\"", "2"), "a target must be text"},
                  {edited("\"x.1\"", "'x.1',\n'x.2'"), "input:14: output 1 of 'a' feeds node 'x' twice"}});
}

TEST_CASE("broken or deeply nested TOML is refused") {
  std::string dotted;
  for (int part = 0; part < 100'000; ++part) dotted += "'a'.";
  check_refusals(read_network, {{edited("a = ", "b = "), "input:10: not valid TOML"},
                                {kNetwork.substr(0, kNetwork.size() - 2), "not valid TOML"},
                                {edited("\"latch\"", "\"latch"), "input:8: a closing quote is missing"},
                                {edited("\"latch\"", "\u201clatch\u201d"), "input:8: curly quotes"},
                                {"a = \"\"\u00e9\n\n", "input:1: not valid TOML"},
                                {"a = " + std::string(100'000, '['), "nesting"},
                                {dotted + "a = 1", "nesting"},
                                {"[" + dotted + "a]", "nesting"},
                                {"a = { b = '''x'''', " + dotted + "a = 1 }", "nesting"}});
}

TEST_CASE("a fabric is a name or a file, then its parameters") {
  CHECK(read_fabric("tree", {}) == FabricSpec{});
  CHECK(read_fabric("Ideal", {}).topology == Topology::kIdeal);
  CHECK(
      read_text(fabric_file,
                "topology = 'tree'\narity = 4\nmulticast = 'table'\nwhen_full = 'stall'\nlocal = 'instant'\n"
                "[link]\nlatency_ns = 5\nrate_mhz = 0\nbuffer = 16\nloss = 0\nenergy_pj = 0.0\n") ==
      FabricSpec{});

  const auto with_params = [](const std::string& path) {
    return read_fabric(path, {"arity=3", "ARITY = 2", "link.loss=0.01", "levels.0.latency_ns=20",
                              "levels.2.loss=1", "topology=\"tree\"", "link.buffer=16"});
  };
  CHECK(read_text(with_params, "link.latency_ns = 4.1\n[[levels]]\nloss = 0.5\n") ==
        FabricSpec{.arity = 2, .link = {4100, 0.01}, .levels = {{20'000, 0.5}, {}, {{}, 1.0}}});
  CHECK(read_fabric("mesh", {"topology=torus", "width=8", "multicast=Flood", "when_full=drop", "local=routed",
                             "link.rate_mhz=2.5", "link.buffer=3", "levels.1.energy_pj=7"}) ==
        FabricSpec{Topology::kTorus,
                   4,
                   8,
                   Multicast::kFlood,
                   true,
                   true,
                   {5000, 0, 2.5, 3, 0},
                   {{}, {.energy_pj = 7}}});
}

TEST_CASE("each preset says what it assumes") {
  for (const char* name : {"prototype", "loihi", "spinnaker"}) {
    CHECK(read_fabric(name, {}).sets_a_rate());
    CHECK_THAT(std::string(fabric_named(name)->notes), Contains("Assumed: "));
  }
}

TEST_CASE("a faulty fabric is refused with its line or option") {
  check_refusals(fabric_file, {{"\ntopology = 'ring'", "input:2: topology 'ring' is unknown"},
                               {"# nothing\n", "input: is empty"},
                               {"multicast = 'all'", "use one of table, source, flood"},
                               {"when_full = 1", "input:1: "},
                               {"[link]\nrate_mhz = 1e7", "input:2: rate_mhz must be"},
                               {"[[levels]]\nbuffer = 0", "input:2: buffer must be"},
                               {"[link]\nenergy_pj = -1", "input:2: energy_pj must be"},
                               {"topology = 'mesh'\nlevels = [{}, {}, {}, {}]", "three levels"},
                               {"arity = 0", "input:1: arity must be"},
                               {"arity = 1", "input:1: arity must be"},
                               {"[link]\nlatency_ns = 0", "input:2: latency_ns must be"},
                               {"[link]\nlatency_ns = 1e30", "latency_ns must be"},
                               {"[link]\nloss = nan", "finite"},
                               {"[link]\nloss = 1.5", "from 0 to 1"},
                               {"[link]\n\narity = 2", "input:3: unknown key 'arity'"},
                               {"[levels]\nloss = 0", "[[levels]]"},
                               {replaced(std::string(33, 'x'), "x", "[[levels]]\n"), "at most 32 levels"}});
  for (const std::string param :
       {"arity", "arity=1", "arity=2.5", "arity=2x", "=1", "loss=0.1", "link=1",
        "link.loss=", "link.loss=nan", "link.speed=1", "levels.loss=0", "levels.-1.loss=0",
        "levels.4000000000.loss=0", "topology=ring", "link.rate_mhz=-5", "link.buffer=0"}) {
    CHECK_THROWS_WITH(read_fabric("tree", {param}), StartsWith("--fabric-param '" + param + "': "));
  }
  CHECK_THROWS_WITH(read_fabric("ideal", {"link.loss=0.1"}), Contains("no links"));
  CHECK_THROWS_WITH(read_fabric("loihi", {"topology=bus"}), Contains("two levels"));
  CHECK_THROWS_WITH(read_fabric("tre", {}), Contains("use tree, ideal, mesh"));
  CHECK_THROWS_WITH(read_fabric("absent.toml", {}), Contains("cannot open"));
  CHECK_THROWS_WITH(parse_fabric("arity = 0", "trace"), StartsWith("trace:1: "));
}

TEST_CASE("a formatted fabric parses to the same fabric") {
  rc::prop("at any latency and loss", [](bool ideal, const std::vector<bool>& present) {
    const auto latency = [] { return *rc::gen::inRange<Time>(1, kMaxLinkLatency + 1); };
    const auto loss = [] { return std::pow(0.37, *rc::gen::inRange(0, 760)); };
    FabricSpec fabric{.topology = ideal ? Topology::kIdeal : Topology::kTree,
                      .arity = *rc::gen::inRange(2U, kMaxArity + 1),
                      .drops_when_full = ideal,
                      .link = {latency(), loss(), 1 + loss(), *rc::gen::inRange(1U, 1000U), loss()},
                      .levels = {}};
    for (std::size_t index = 0; index + 1 < std::min<std::size_t>(present.size(), 64); index += 2) {
      LevelSpec& level = fabric.levels.emplace_back();
      if (present[index]) level.latency = latency();
      if (present[index + 1]) level.loss = loss();
    }
    RC_ASSERT(parse_fabric(format_fabric(fabric), "text") == fabric);
  });
  const FabricSpec extreme{
      .arity = kMaxArity, .link = {1, 0, 1e-6, 1, 1e12}, .levels = {{kMaxLinkLatency, 5e-324, 1e6}}};
  CHECK(parse_fabric(format_fabric(extreme), "text") == extreme);
}

}  // namespace
}  // namespace oscillon::testing
