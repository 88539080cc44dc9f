// A user's program with the mistake that the environment variable FAULT names, or with none. Its rules reply
// and sleep, which the example's do not.

#include <algorithm>
#include <cstdlib>
#include <oscillon/system.hpp>
#include <stdexcept>

namespace api = oscillon::api;

namespace {

bool has_fault(const std::string& name) {
  const char* fault = std::getenv("FAULT");
  return fault != nullptr && fault == name;
}

}  // namespace

/// Input and output 1 stand for false, and 2 for true.
struct Bit {
  struct State {
    bool value;
    api::Port slip;
  };
  using Node = api::Node<State>;

  static void start(Node node, bool value, std::uint64_t /*random*/) { node->value = value; }
  static bool value(Node node) { return node->value; }
  static api::Port announcement(Node node) { return (node->value ? 2 : 1) + node->slip; }
  static bool is_idle(Node /*node*/) { return true; }
  static void tick(Node /*node*/, auto& /*out*/) {}
  static void receive(Node node, api::Port input, auto& out) {
    node->value = input == 2;
    out.emit(input);
  }
};

/// While violated, it sets a literal at random.
struct Walker {
  struct State {
    std::uint32_t random;
    api::Port slip;
  };
  using Node = api::Node<State, bool>;

  explicit Walker(const api::Parameters& parameters)
      : stride(static_cast<std::uint32_t>(parameters[has_fault("undeclared") ? "strides" : "stride"])) {}

  std::uint32_t stride;

  static void start(Node node, bool /*value*/, std::uint64_t random) {
    node->random = static_cast<std::uint32_t>(random);
  }
  static bool is_idle(Node node) { return std::ranges::count(node.cells(), true) > 0; }
  static void absorb(Node node, api::Port input) { node.cells()[(input - 1) / 2] = input % 2 == 0; }
  void tick(Node node, auto& out) const {
    if (is_idle(node)) return;
    node->random = node->random * 1664525 + stride;
    out.emit(1 + (node->random >> 16) % static_cast<api::Port>(node.cells().size()) + node->slip);
  }
};

struct Stranger {
  struct State {};
  using Node = api::Node<State>;
};

namespace {

void wire_soundly(const api::Formula& formula, api::Wiring& wiring) {
  for (std::uint32_t variable = 0; variable < formula.variables; ++variable)
    wiring.add<Bit>({.inputs = 2, .outputs = 2}, {false, has_fault("announcement") ? 2U : 0U});
  if (has_fault("rule lost")) return;
  // Only the last clause slips, so that under MPI one rank alone meets it.
  for (const auto& literals : formula.clauses) {
    const bool slips = &literals == &formula.clauses.back() && has_fault("emission");
    const api::NodeId clause =
        wiring.add<Walker>({2 * literals.size(), literals.size(), literals.size()}, {0, slips ? 9U : 0U});
    for (api::Port place = 0; place < literals.size(); ++place) {
      const api::NodeId variable = std::abs(literals[place]) - 1;
      const api::Port makes_true = literals[place] > 0 ? 2 : 1;
      wiring.connect(variable, 3 - makes_true, clause, 2 * place + 1);
      wiring.connect(variable, makes_true, clause, 2 * place + 2);
      wiring.connect(clause, place + 1, variable, makes_true);
    }
  }
}

void wire(const api::Formula& formula, api::Wiring& wiring) {
  if (has_fault("no nodes")) return;
  if (has_fault("refusal")) throw std::runtime_error("this formula is too long for me");
  if (has_fault("clause first")) wiring.add<Walker>({});
  wire_soundly(formula, wiring);
  if (has_fault("variable last")) wiring.add<Bit>({});
  if (has_fault("stranger")) wiring.add<Stranger>({});
  if (has_fault("huge")) wiring.add<Walker>({.outputs = std::size_t{1} << 40});
  if (has_fault("source")) wiring.connect(99, 1, 0, 1);
  if (has_fault("target")) wiring.connect(0, 1, 99, 1);
  if (has_fault("output")) wiring.connect(0, 3, 1, 1);
  if (has_fault("input")) wiring.connect(0, 1, 1, 0);
  if (has_fault("twice")) wiring.connect(formula.variables, 1, 0, 1);
  if (has_fault("echo")) {
    wiring.connect(0, 1, 0, 2);
    wiring.connect(0, 2, 0, 1);
  }
}

}  // namespace

int main(int argc, char** argv) {
  api::SatSystem system{.name = "walk",
                        .parameters = {{"stride", 1, 1, 99, "stirs the dice", true}},
                        .rules = api::rules<Bit, Walker>(),
                        .wire = wire};
  if (has_fault("taken")) system.name = "sat";
  if (has_fault("reserved")) system.name = "sat-mine";
  if (has_fault("name")) system.name = "My walk";
  if (has_fault("no rules")) system.rules = {};
  if (has_fault("no wire")) system.wire = nullptr;
  if (has_fault("budget")) system.parameters.front().name = "budget";
  if (has_fault("default")) system.parameters.front().default_value = 1.5;
  if (has_fault("rule lost")) system.rules = api::rules<Bit>();
  if (has_fault("rules swapped")) system.rules = api::rules<Walker, Bit>();
  return api::run_command_line(argc, argv, std::vector(has_fault("repeated") ? 2 : 1, system));
}
