#include "partition/metis_call.hpp"

#include <metis.h>

#include <array>
#include <csignal>
#include <limits>
#include <new>
#include <stdexcept>

namespace oscillon {
namespace {

/// METIS reports its own errors by SIGABRT and SIGTERM. It would take a user's SIGTERM for one, and it puts
/// back our handlers without their flags. This holds SIGTERM back until our handlers are whole again.
class SignalShield {
 public:
  SignalShield() {
    sigset_t held;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &held, &mask_);
    sigaction(SIGTERM, nullptr, &on_terminate_);
    sigaction(SIGABRT, nullptr, &on_abort_);
  }
  SignalShield(const SignalShield&) = delete;
  SignalShield& operator=(const SignalShield&) = delete;
  ~SignalShield() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
    pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  }

 private:
  sigset_t mask_{};
  struct sigaction on_terminate_ {};
  struct sigaction on_abort_ {};
};

}  // namespace

std::vector<std::uint8_t> metis_bisect(const Adjacency& graph, double first_share) {
  if (graph.items.size() > std::numeric_limits<idx_t>::max()) {
    throw UserError("the network has too many connections to partition: use --placement quick");
  }
  std::vector<idx_t> starts(graph.starts.begin(), graph.starts.end());
  std::vector<idx_t> neighbours(graph.items.begin(), graph.items.end());
  auto nodes = static_cast<idx_t>(graph.size());
  idx_t constraints = 1;
  idx_t parts = 2;
  idx_t cut = 0;
  std::array shares{static_cast<real_t>(first_share), static_cast<real_t>(1 - first_share)};
  std::vector<idx_t> sides(graph.size());

  const SignalShield shield;
  const int status =
      METIS_PartGraphRecursive(&nodes, &constraints, starts.data(), neighbours.data(), nullptr, nullptr,
                               nullptr, &parts, shares.data(), nullptr, nullptr, &cut, sides.data());
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw std::logic_error("METIS failed to bisect a graph");
  return {sides.begin(), sides.end()};
}

}  // namespace oscillon
