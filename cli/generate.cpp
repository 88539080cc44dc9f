#include <fmt/core.h>

#include <limits>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "io/files.hpp"
#include "io/problems/coloring/write_graph.hpp"
#include "io/problems/sat/write_cnf.hpp"
#include "io/text/parse_number.hpp"
#include "model/ids.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/sat/generate.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

struct Wish {
  /// Variables or vertices.
  std::uint32_t size = 0;
  /// The ratio or the degree.
  double density = 0;
  std::uint32_t k = 3;
  bool planted = false;
  bool geometric = false;
  std::uint64_t seed = 1;
  std::string output;
};

std::uint32_t parse_size(Text text) {
  return static_cast<std::uint32_t>(parse_whole(text, 1, kMaxNodes));
}

double parse_density(Text text) {
  return parse_real(text, 0, kMaxNodes);
}

void write_formula(const Wish& wish) {
  write_cnf(generate_formula(wish.size, wish.density, wish.k, wish.planted, wish.seed), wish.output,
            fmt::format("oscillon generate sat --variables {} --ratio {} --k {}{} --seed {}", wish.size,
                        wish.density, wish.k, wish.planted ? " --planted" : "", wish.seed));
}

void write_random_graph(const Wish& wish) {
  write_graph(generate_graph(wish.size, wish.density, wish.geometric, wish.seed), wish.output,
              fmt::format("oscillon generate graph --vertices {} --degree {}{} --seed {}", wish.size,
                          wish.density, wish.geometric ? " --geometric" : "", wish.seed));
}

void finish_command(Command& command, const std::shared_ptr<Wish>& wish, void (*write)(const Wish&)) {
  command.option({"--seed", "S", "[1]"}, [wish](Text text) {
    wish->seed = parse_whole(text, 0, std::numeric_limits<std::uint64_t>::max());
  });
  command.option({"-o,--output", "FILE", "A new file, compressed if it ends in .gz, .xz or .bz2; or -", true},
                 [wish](Text text) { wish->output = text; });
  command.action([wish, write] {
    if (!is_printing_rank()) return 0;
    if (wish->output != "-") require_writable_name(wish->output);
    write(*wish);
    return 0;
  });
}

}  // namespace

void add_generate(Command& root) {
  const auto wish = std::make_shared<Wish>();
  const std::string sat_example = "oscillon generate sat --variables 10000 --ratio 3 -o formula.cnf";
  Command generate = root.subcommand("generate", "Write a random formula or graph", sat_example);

  Command sat = generate.subcommand("sat", "Uniform random k-SAT", sat_example);
  sat.option({"--variables", "N", "", true}, [wish](Text text) { wish->size = parse_size(text); });
  sat.option({"--ratio", "A", "Clauses for each variable", true},
             [wish](Text text) { wish->density = parse_density(text); });
  sat.option({"--k", "K", "Literals in each clause [3]"}, [wish](Text text) { wish->k = parse_size(text); });
  sat.flag("--planted", "Keep only clauses that a hidden assignment satisfies",
           [wish] { wish->planted = true; });
  finish_command(sat, wish, write_formula);

  Command graph =
      generate.subcommand("graph", "A random graph",
                          "oscillon generate graph --vertices 10000 --degree 6 --geometric -o graph.col");
  graph.option({"--vertices", "N", "", true}, [wish](Text text) { wish->size = parse_size(text); });
  graph.option({"--degree", "D", "The mean degree", true},
               [wish](Text text) { wish->density = parse_density(text); });
  graph.flag("--geometric", "Join points that lie close in a square", [wish] { wish->geometric = true; });
  finish_command(graph, wish, write_random_graph);
}

}  // namespace oscillon
