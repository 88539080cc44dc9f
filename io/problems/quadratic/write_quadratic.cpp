#include "io/problems/quadratic/write_quadratic.hpp"

#include "io/problems/dimacs_writer.hpp"

namespace oscillon {

void write_gset(const Quadratic& graph, const std::string& path) {
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{} {}\n", graph.variables, graph.pairs.size()));
    BlockWriter out(sink);
    for (const auto [low, high, weight] : graph.pairs)
      out.print(FMT_COMPILE("{} {} {}\n"), low + 1, high + 1, weight);
    out.flush();
  });
}

void write_qbsolv(const Quadratic& qubo, const std::string& path, const std::string& comment) {
  const auto is_diagonal = [](const WeightedPair& pair) { return pair.low == pair.high; };
  const std::ptrdiff_t diagonal = std::ranges::count_if(qubo.pairs, is_diagonal);
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{}p qubo 0 {} {} {}\n", dimacs_comment(comment), qubo.variables, diagonal,
                     std::ssize(qubo.pairs) - diagonal));
    BlockWriter out(sink);
    for (const bool wants_diagonal : {true, false}) {
      for (const WeightedPair& pair : qubo.pairs) {
        if (is_diagonal(pair) == wants_diagonal)
          out.print(FMT_COMPILE("{} {} {}\n"), pair.low, pair.high, pair.weight);
      }
    }
    out.flush();
  });
}

}  // namespace oscillon
