#pragma once

#include <optional>
#include <string>

#include "router/figures/tally.hpp"
#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// The link that limits a rate-limited fabric; docs/fabrics.md explains each member.
struct Bottleneck {
  enum class Cause { kRate, kCredits, kBursts, kNone };

  std::string from;
  std::string to;
  std::uint32_t level;
  LinkSpec settings;
  Cause cause;
  double utilization;
  double stall;
  /// For the full rate, where credits do not allow that; else 0.
  std::uint64_t buffer_needed;

  /// Whether it is a limit in the long run.
  [[nodiscard]] bool is_lasting() const { return cause == Cause::kRate || cause == Cause::kCredits; }
};

/// Where full queues turned the most packets away.
struct DropSite {
  /// A tile, for its source queue, or a router, for its buffers.
  std::string station;
  bool is_source_queue;
  std::uint64_t packets;
};

struct Diagnosis {
  std::optional<DropSite> most_drops;
  std::optional<Bottleneck> bottleneck;
};

/// The tally covers so many picoseconds. If packets were turned away, the bottleneck is the link that held up
/// those before them, found by following the stalls.
Diagnosis diagnose(const FabricMap& map, const FabricTally& tally, double duration);

}  // namespace oscillon
