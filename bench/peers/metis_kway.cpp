// The peer of oscillon's placement: one plain METIS k-way call on a formula's variable-clause graph.

#include <fmt/format.h>
#include <metis.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <limits>
#include <vector>

#include "bench/peers/arguments.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon::bench {
namespace {

/// Variables first, then clauses.
Jagged<idx_t> incidence_graph(const Cnf& formula) {
  const std::size_t nodes = std::size_t{formula.variables} + formula.clauses.size();
  if (nodes > kMaxNodes || formula.clauses.items.size() > std::numeric_limits<idx_t>::max() / 2) {
    throw UserError("the formula is too large for the 32-bit indices of METIS");
  }
  return Jagged<idx_t>::grouped(nodes, [&](auto add) {
    for (std::uint32_t clause = 0; clause < formula.clauses.size(); ++clause) {
      const auto node = static_cast<idx_t>(formula.variables + clause);
      for (const Literal literal : formula.clauses[clause]) {
        add(variable_of(literal), node);
        add(node, static_cast<idx_t>(variable_of(literal)));
      }
    }
  });
}

void time_kway(Jagged<idx_t> graph, std::uint64_t tile_size) {
  auto nodes = static_cast<idx_t>(graph.size());
  auto parts = static_cast<idx_t>((graph.size() + tile_size - 1) / tile_size);
  if (parts < 2 || graph.items.empty()) throw UserError("METIS needs an edge and at least two tiles");
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> part_of(graph.size());
  idx_t constraints = 1;
  idx_t cut_edges = 0;

  // METIS prints its complaints to standard output, which must carry the result alone.
  const int result_stream = ::dup(STDOUT_FILENO);
  ::dup2(STDERR_FILENO, STDOUT_FILENO);
  const auto start = std::chrono::steady_clock::now();
  const int status =
      METIS_PartGraphKway(&nodes, &constraints, starts.data(), graph.items.data(), nullptr, nullptr, nullptr,
                          &parts, nullptr, nullptr, nullptr, &cut_edges, part_of.data());
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  std::fflush(stdout);
  ::dup2(result_stream, STDOUT_FILENO);
  if (status != METIS_OK) throw UserError(fmt::format("METIS failed with status {}", status));

  fmt::print("{{\"seconds\": {}, \"cut\": {}}}\n", elapsed.count(),
             2.0 * cut_edges / static_cast<double>(graph.items.size()));
}

}  // namespace
}  // namespace oscillon::bench

int main(int argc, char** argv) try {
  using namespace oscillon::bench;
  if (argc != 3) throw oscillon::UserError("usage: metis_kway FILE.cnf TILE_SIZE");
  const std::uint64_t tile_size = whole_number("TILE_SIZE", argv[2], 1, oscillon::kMaxNodes);
  time_kway(incidence_graph(read_wired_formula(argv[1])), tile_size);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "metis_kway: %s\n", error.what());
  return 1;
}
