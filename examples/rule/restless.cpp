// Two systems that go downhill, and now and then at random: one for colourings, and one for QUBOs. A node
// says its value on every tick, and keeps what each neighbour last said in a cell.

#include <algorithm>
#include <oscillon/system.hpp>

namespace api = oscillon::api;

/// From 0 to under 1.
double draw(std::uint32_t& random) {
  random = random * 1664525 + 1013904223;
  return random * 0x1p-32;
}

struct Vertex {
  // Output 1 + c says colour c. Each neighbour has an input for each colour, and before those is kShake.
  static constexpr api::Port kShake = 1;
  static api::Port input(std::uint32_t neighbour, std::uint32_t color, std::uint32_t colors) {
    return 2 + neighbour * colors + color;
  }

  struct State {
    std::uint32_t colors;
    std::uint32_t color;
    std::uint32_t random;
    bool is_shaken;
  };
  using Node = api::Node<State, std::uint16_t>;

  double noise;

  explicit Vertex(const api::Parameters& parameters) : noise(parameters["noise"]) {}

  static void start(Node node, std::uint32_t color, std::uint64_t random) {
    node->color = color;
    node->random = static_cast<std::uint32_t>(random);
  }
  static std::uint32_t value(Node node) { return node->color; }
  static api::Port announcement(Node node) { return 1 + node->color; }

  static void absorb(Node node, api::Port input) {
    if (input == kShake) {
      node->is_shaken = true;
    } else {
      node.cells()[(input - 2) / node->colors] = static_cast<std::uint16_t>((input - 2) % node->colors);
    }
  }

  void tick(Node node, auto& out) const {
    const auto clashes = [&](std::uint32_t color) { return std::ranges::count(node.cells(), color); };
    if (node->is_shaken || clashes(node->color) > 0) {
      const auto other = static_cast<std::uint32_t>(draw(node->random) * node->colors);
      if (node->is_shaken || clashes(other) <= clashes(node->color) || draw(node->random) < noise)
        node->color = other;
    }
    node->is_shaken = false;
    out.emit(announcement(node));
  }
};

void wire_graph(const api::Graph& graph, api::Wiring& wiring) {
  std::vector<std::vector<api::NodeId>> neighbours(graph.vertices);
  for (const auto [low, high] : graph.edges) {
    neighbours[low].push_back(high);
    neighbours[high].push_back(low);
  }
  for (const auto& own : neighbours) {
    wiring.add<Vertex>(
        {.inputs = 1 + own.size() * graph.colors, .outputs = graph.colors, .cells = own.size()},
        {graph.colors, 0, 0, false});
  }
  for (api::NodeId vertex = 0; vertex < graph.vertices; ++vertex) {
    for (std::uint32_t place = 0; place < neighbours[vertex].size(); ++place) {
      for (std::uint32_t color = 0; color < graph.colors; ++color)
        wiring.connect(neighbours[vertex][place], 1 + color, vertex,
                       Vertex::input(place, color, graph.colors));
    }
  }
}

struct Bit {
  // Output 1 + v says the value v. Each neighbour has an input for each value.
  static api::Port input(std::uint32_t neighbour, bool value) { return 1 + 2 * neighbour + (value ? 1 : 0); }

  struct State {
    float bias;
    std::uint32_t random;
    bool value;
  };
  struct Cell {
    float weight;
    bool value;
  };
  using Node = api::Node<State, Cell>;

  double noise;

  explicit Bit(const api::Parameters& parameters) : noise(parameters["noise"]) {}

  static void start(Node node, bool value, std::uint64_t random) {
    node->value = value;
    node->random = static_cast<std::uint32_t>(random);
  }
  static bool value(Node node) { return node->value; }
  static api::Port announcement(Node node) { return node->value ? 2 : 1; }

  static void absorb(Node node, api::Port input) { node.cells()[(input - 1) / 2].value = input % 2 == 0; }
  static bool is_latch(api::Port /*input*/) { return true; }

  void tick(Node node, auto& out) const {
    float cost_of_one = node->bias;
    for (const Cell cell : node.cells()) cost_of_one += cell.value ? cell.weight : 0;
    node->value = draw(node->random) < noise ? !node->value : cost_of_one < 0;
    out.emit(announcement(node));
  }
};

void wire_qubo(const api::Qubo& qubo, api::Wiring& wiring) {
  std::vector<std::vector<api::NodeId>> neighbours(qubo.variables);
  std::vector<std::vector<Bit::Cell>> cells(qubo.variables);
  for (const auto [low, high, weight] : qubo.couplings) {
    for (const auto& [own, other] : {std::pair(low, high), std::pair(high, low)}) {
      neighbours[own].push_back(other);
      cells[own].push_back({static_cast<float>(weight), false});
    }
  }
  for (api::NodeId bit = 0; bit < qubo.variables; ++bit) {
    wiring.add<Bit>({.inputs = 2 * cells[bit].size(), .outputs = 2, .cells = cells[bit].size()},
                    {static_cast<float>(qubo.biases[bit]), 0, false}, cells[bit]);
  }
  for (api::NodeId bit = 0; bit < qubo.variables; ++bit) {
    for (std::uint32_t place = 0; place < neighbours[bit].size(); ++place) {
      wiring.connect(neighbours[bit][place], 1, bit, Bit::input(place, false));
      wiring.connect(neighbours[bit][place], 2, bit, Bit::input(place, true));
    }
  }
}

int main(int argc, char** argv) {
  const api::Parameter noise{"noise", 0.02, 0, 1, "the chance of a step uphill"};
  const api::GraphSystem colors{.name = "restless-colors",
                                .summary = "A vertex that clashes tries another colour.",
                                .parameters = {noise},
                                .rules = api::rules<Vertex>(),
                                .wire = wire_graph};
  const api::QuboSystem bits{.name = "restless-bits",
                             .summary = "A variable takes the value that costs less.",
                             .parameters = {noise},
                             .rules = api::rules<Bit>(),
                             .wire = wire_qubo};
  return api::run_command_line(argc, argv, colors, bits);
}
