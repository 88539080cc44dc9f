// A plug-in whose one rule does what its parameter `fault` says.

#include <oscillon/system.hpp>
#include <stdexcept>

namespace api = oscillon::api;

// The example has a rule of this name too.
struct Vertex {
  enum class Fault { kNone, kValue, kEmission, kException };

  struct State {
    std::uint32_t color;
  };
  using Node = api::Node<State>;

  Fault fault;

  explicit Vertex(const api::Parameters& parameters) : fault(static_cast<Fault>(parameters["fault"])) {}

  static void start(Node node, std::uint32_t /*color*/, std::uint64_t /*random*/) { node->color = 0; }
  static std::uint32_t value(Node node) { return node->color; }
  static void absorb(Node /*node*/, api::Port /*input*/) {}

  void tick(Node node, auto& out) const {
    if (fault == Fault::kValue) node->color = 99;
    if (fault == Fault::kException) throw std::out_of_range("no such cell");
    out.emit(fault == Fault::kEmission ? 7 : 0);
  }
};

int main(int argc, char** argv) {
  const auto wire = [](const api::Graph& graph, api::Wiring& wiring) {
    for (std::uint32_t vertex = 0; vertex < graph.vertices; ++vertex) wiring.add<Vertex>({});
  };
  return api::run_command_line(
      argc, argv, api::GraphSystem{"faulty", "", {{"fault", 0, 0, 3, "", true}}, api::rules<Vertex>(), wire});
}
