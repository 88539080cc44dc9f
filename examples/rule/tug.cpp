// A tug of war. A violated clause pulls at one of its variables, and a clause that rests on one variable
// alone holds it. A variable that is pulled gives way with a chance that falls with each hold.

#include <algorithm>
#include <cstdlib>
#include <oscillon/system.hpp>

namespace api = oscillon::api;

struct Variable {
  enum Input : api::Port { kPull = 1, kHold = 2 };
  enum Output : api::Port { kIsFalse = 1, kIsTrue = 2 };

  struct State {
    bool value;
    bool is_pulled;
    std::uint32_t holds;
    std::uint32_t random;
  };
  using Node = api::Node<State>;

  double slip;

  explicit Variable(const api::Parameters& parameters) : slip(parameters["slip"]) {}

  static void start(Node node, bool value, std::uint64_t random) {
    node->value = value;
    node->random = static_cast<std::uint32_t>(random);
  }
  static bool value(Node node) { return node->value; }
  static api::Port announcement(Node node) { return node->value ? kIsTrue : kIsFalse; }

  static void absorb(Node node, api::Port input) {
    if (input == kPull) node->is_pulled = true;
    if (input == kHold) ++node->holds;
  }
  // Promises that spare the engine work: holds add up in any order, and matter only against a pull.
  static bool is_counter(api::Port input) { return input == kHold; }
  static bool ignores_counters(Node node) { return !node->is_pulled; }

  void tick(Node node, auto& out) const {
    if (node->is_pulled && gives_way(node)) node->value = !node->value;
    node->is_pulled = false;
    node->holds = 0;
    // Said on every tick, so that a lost event does no lasting harm.
    out.emit(announcement(node));
  }

  [[nodiscard]] bool gives_way(Node node) const {
    double chance = 1;
    for (std::uint32_t hold = 0; hold < node->holds; ++hold) chance *= slip;
    node->random = node->random * 1664525 + 1013904223;
    return node->random < chance * 0x1p32;
  }
};

struct Clause {
  // Each literal has two inputs, two outputs, and a cell that says whether it is true.
  static api::Port input(std::uint32_t literal, bool is_true) { return 2 * literal + (is_true ? 2 : 1); }
  static api::Port pull(std::uint32_t literal) { return 2 * literal + 1; }
  static api::Port hold(std::uint32_t literal) { return 2 * literal + 2; }

  struct State {
    /// The literal to pull at next.
    std::uint32_t turn;
  };
  using Node = api::Node<State, bool>;

  static void absorb(Node node, api::Port input) { node.cells()[(input - 1) / 2] = input % 2 == 0; }
  // A variable that says the same again tells it nothing new.
  static bool is_latch(api::Port /*input*/) { return true; }

  static void tick(Node node, auto& out) {
    const std::span<bool> is_true = node.cells();
    const auto true_literals = std::ranges::count(is_true, true);
    if (true_literals == 0) {
      out.emit(pull(node->turn));
      if (++node->turn == is_true.size()) node->turn = 0;
    } else if (true_literals == 1) {
      out.emit(hold(static_cast<std::uint32_t>(std::ranges::find(is_true, true) - is_true.begin())));
    }
  }
};

void wire(const api::Formula& formula, api::Wiring& wiring) {
  for (std::uint32_t variable = 0; variable < formula.variables; ++variable)
    wiring.add<Variable>({.inputs = 2, .outputs = 2});

  for (const std::span<const api::Literal> literals : formula.clauses) {
    const std::size_t length = literals.size();
    const api::NodeId clause =
        wiring.add<Clause>({.inputs = 2 * length, .outputs = 2 * length, .cells = length});
    for (std::uint32_t literal = 0; literal < length; ++literal) {
      const api::NodeId variable = std::abs(literals[literal]) - 1;
      const bool is_positive = literals[literal] > 0;
      wiring.connect(variable, Variable::kIsTrue, clause, Clause::input(literal, is_positive));
      wiring.connect(variable, Variable::kIsFalse, clause, Clause::input(literal, !is_positive));
      wiring.connect(clause, Clause::pull(literal), variable, Variable::kPull);
      wiring.connect(clause, Clause::hold(literal), variable, Variable::kHold);
    }
  }
}

int main(int argc, char** argv) {
  const api::SatSystem tug{
      .name = "tug",
      .summary = "Violated clauses pull at their variables, and others hold them.",
      .parameters = {{"slip", 0.5, 0, 1, "the chance that a pulled variable slips from one hold"}},
      .rules = api::rules<Variable, Clause>(),
      .wire = wire,
  };
  return api::run_command_line(argc, argv, {tug});
}
