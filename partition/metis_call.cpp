#include "partition/metis_call.hpp"

#include <metis.h>

#include <array>
#include <csignal>
#include <limits>
#include <mutex>
#include <new>
#include <numeric>
#include <stdexcept>

#include "partition/place.hpp"

namespace oscillon {
namespace {

constexpr std::uint64_t kMaxArcs = std::numeric_limits<idx_t>::max() / 4;

/// METIS seeds and draws from the process's one rand(), and swaps the process's signal handlers.
std::mutex metis_turn;

void block_termination(sigset_t* old_mask) {
  sigset_t held;
  sigemptyset(&held);
  sigaddset(&held, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &held, old_mask);
}

/// METIS reports its own errors by SIGABRT and SIGTERM. It would take a user's SIGTERM for one, and it puts
/// back our handlers without their flags. This holds SIGTERM back until our handlers are whole again.
class SignalShield {
 public:
  SignalShield() {
    sigaction(SIGTERM, nullptr, &on_terminate_);
    sigaction(SIGABRT, nullptr, &on_abort_);
  }
  SignalShield(const SignalShield&) = delete;
  SignalShield& operator=(const SignalShield&) = delete;
  ~SignalShield() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
  }

 private:
  TerminationHold hold_;
  struct sigaction on_terminate_ {};
  struct sigaction on_abort_ {};
};

/// METIS sums the weights of edges in 32 bits, so they are scaled down to fit, but never to zero.
std::vector<idx_t> scaled_edge_weights(const WeightedGraph& graph) {
  const auto total = std::accumulate(graph.edge_weights.begin(), graph.edge_weights.end(), std::uint64_t{0});
  const std::uint64_t divisor = total / kMaxArcs + 1;
  std::vector<idx_t> weights;
  weights.reserve(graph.edge_weights.size());
  for (const std::uint64_t weight : graph.edge_weights)
    weights.push_back(static_cast<idx_t>((weight + divisor - 1) / divisor));
  return weights;
}

idx_t* data_or_null(std::vector<idx_t>& weights) {
  return weights.empty() ? nullptr : weights.data();
}

}  // namespace

Sides metis_bisect(const WeightedGraph& graph, double first_share) {
  const Adjacency& adjacency = graph.adjacency;
  if (adjacency.items.size() > kMaxArcs) throw std::logic_error("a graph is too large for METIS");
  std::vector<idx_t> starts(adjacency.starts.begin(), adjacency.starts.end());
  std::vector<idx_t> neighbours(adjacency.items.begin(), adjacency.items.end());
  std::vector<idx_t> node_weights(graph.node_weights.begin(), graph.node_weights.end());
  std::vector<idx_t> edge_weights = scaled_edge_weights(graph);
  auto nodes = static_cast<idx_t>(graph.size());
  idx_t constraints = 1;
  idx_t parts = 2;
  idx_t cut = 0;
  std::array shares{static_cast<real_t>(first_share), static_cast<real_t>(1 - first_share)};
  std::vector<idx_t> sides(graph.size());

  const std::scoped_lock turn(metis_turn);
  const SignalShield shield;
  const int status = METIS_PartGraphRecursive(&nodes, &constraints, starts.data(), neighbours.data(),
                                              data_or_null(node_weights), nullptr, data_or_null(edge_weights),
                                              &parts, shares.data(), nullptr, nullptr, &cut, sides.data());
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw std::logic_error("METIS failed to bisect a graph");
  return {sides.begin(), sides.end()};
}

std::string metis_version() {
  return std::to_string(METIS_VER_MAJOR) + '.' + std::to_string(METIS_VER_MINOR) + '.' +
         std::to_string(METIS_VER_SUBMINOR);
}

TerminationHold::TerminationHold() {
  block_termination(&mask_);
}

TerminationHold::~TerminationHold() {
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
}

void TerminationHold::let_in() const {
  sigset_t waiting;
  sigpending(&waiting);
  if (sigismember(&waiting, SIGTERM) == 0) return;
  const std::scoped_lock turn(metis_turn);
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  block_termination(nullptr);
}

}  // namespace oscillon
