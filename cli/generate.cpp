#include <fmt/format.h>

#include <limits>
#include <map>
#include <optional>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "io/files.hpp"
#include "io/problems/graph/write_graph.hpp"
#include "io/problems/quadratic/write_quadratic.hpp"
#include "io/problems/sat/write_cnf.hpp"
#include "io/text/parse_number.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/quadratic/generate.hpp"
#include "problems/sat/generate.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

struct Wish {
  /// Variables, vertices, or those along a side.
  std::uint32_t size = 0;
  /// The ratio, the degree, or the share of pairs.
  double density = 0;
  std::uint32_t k = 3;
  std::uint32_t dimensions = 2;
  std::optional<WeightLaw> weights;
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

void write_max_cut(const Wish& wish) {
  const Graph graph = generate_graph(wish.size, wish.density, wish.geometric, wish.seed);
  if (graph.edges.empty()) throw UserError("--degree is too low to give any edge");
  write_gset(with_drawn_weights(graph, wish.weights.value_or(WeightLaw::kOne), wish.seed), wish.output);
}

void write_spin_glass(const Wish& wish) {
  const Graph lattice = periodic_lattice(wish.size, wish.dimensions);
  write_gset(with_drawn_weights(lattice, wish.weights.value_or(WeightLaw::kSign), wish.seed), wish.output);
}

void write_random_qubo(const Wish& wish) {
  write_qbsolv(generate_qubo(wish.size, wish.density, wish.seed), wish.output,
               fmt::format("oscillon generate qubo --variables {} --density {} --seed {}", wish.size,
                           wish.density, wish.seed));
}

void add_graph_options(Command& command, const std::shared_ptr<Wish>& wish) {
  command.option({"--vertices", "N", "", true}, [wish](Text text) { wish->size = parse_size(text); });
  command.option({"--degree", "D", "The mean degree", true},
                 [wish](Text text) { wish->density = parse_density(text); });
  command.flag("--geometric", "Join points that lie close in a square", [wish] { wish->geometric = true; });
}

void add_weights_option(Command& command, const std::shared_ptr<Wish>& wish, const std::string& usual) {
  command.option({"--weights", "one|sign|gaussian", "1; 1 or -1; or standard normal [" + usual + "]"},
                 [wish](Text text) {
                   const std::map<std::string, WeightLaw> laws{{"one", WeightLaw::kOne},
                                                               {"sign", WeightLaw::kSign},
                                                               {"gaussian", WeightLaw::kGaussian}};
                   if (!laws.contains(text)) throw UserError("must be one of one|sign|gaussian");
                   wish->weights = laws.at(text);
                 });
}

void finish_command(Command& command, const std::shared_ptr<Wish>& wish, void (*write)(const Wish&)) {
  command.option({"--seed", "S", "[1]"}, [wish](Text text) {
    wish->seed = parse_whole(text, 0, std::numeric_limits<std::uint64_t>::max());
  });
  command.option({"-o,--output", "FILE", "A new file, compressed if it ends in .gz, .xz or .bz2; or -", true},
                 [wish](Text text) { wish->output = text; });
  command.action([wish, write] {
    require_new_output(wish->output);
    write(*wish);
    return 0;
  });
}

void add_weighted_kinds(Command& generate, const std::shared_ptr<Wish>& wish) {
  Command cut = generate.subcommand("maxcut", "A random graph with weights, in Gset's format",
                                    "oscillon generate maxcut --vertices 2000 --degree 20 -o cut.txt");
  add_graph_options(cut, wish);
  add_weights_option(cut, wish, "one");
  finish_command(cut, wish, write_max_cut);

  Command glass = generate.subcommand("spin-glass", "A periodic lattice with weights, in Gset's format",
                                      "oscillon generate spin-glass --side 100 -o glass.txt");
  glass.option({"--side", "L", "Vertices along each dimension", true}, [wish](Text text) {
    wish->size = static_cast<std::uint32_t>(parse_whole(text, 3, kMaxNodes));
  });
  glass.option({"--dimensions", "D", "[2]"}, [wish](Text text) {
    wish->dimensions = static_cast<std::uint32_t>(parse_whole(text, 1, 16));
  });
  add_weights_option(glass, wish, "sign");
  finish_command(glass, wish, write_spin_glass);

  Command qubo = generate.subcommand("qubo", "A random QUBO, in qbsolv's format",
                                     "oscillon generate qubo --variables 500 --density 0.1 -o random.qubo");
  qubo.option({"--variables", "N", "", true}, [wish](Text text) { wish->size = parse_size(text); });
  qubo.option({"--density", "P", "The share of pairs that have a weight", true},
              [wish](Text text) { wish->density = parse_real(text, 0, 1); });
  finish_command(qubo, wish, write_random_qubo);
}

}  // namespace

void add_generate(Command& root) {
  const auto wish = std::make_shared<Wish>();
  const std::string sat_example = "oscillon generate sat --variables 10000 --ratio 3 -o formula.cnf";
  Command generate = root.subcommand("generate", "Write a random formula, graph or QUBO", sat_example);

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
  add_graph_options(graph, wish);
  finish_command(graph, wish, write_random_graph);
  add_weighted_kinds(generate, wish);
}

}  // namespace oscillon
