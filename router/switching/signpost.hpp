#pragma once

#include <array>
#include <functional>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon::switching {

struct Lane;
struct LinkState;

/// A channel, and where its state is.
struct Exit {
  LinkState* link;
  Lane* lane;
  Channel channel;
};

/// For a run of places that lie beyond one channel. Places form a ring modulo 2^32, so a run may wrap.
struct Sign {
  Exit exit;
  RoutePlace first;
  RoutePlace last;
  /// Whether it is the only sign of its post, and whether another run has the same exit.
  bool is_alone;
  bool has_twin;

  [[nodiscard]] bool covers(RoutePlace place) const { return place - first <= last - first; }
  /// Whether its run goes on from a place that it covers to another.
  [[nodiscard]] bool reaches(RoutePlace from, RoutePlace to) const { return to - from <= last - from; }
};

/// The map's routes on from the end of a channel, as a small table that is alike for all topologies.
class Signpost {
 public:
  Signpost(const FabricMap& map, Channel channel, const std::function<Exit(Channel)>& exit_for);

  [[nodiscard]] const Sign& sign_for(RoutePlace place) const {
    // The compiler makes vector instructions of this. A search would guess its branches wrong.
    std::uint32_t passed = 0;
    for (const std::int32_t last : lasts_) passed += last < static_cast<std::int32_t>(place) ? 1 : 0;
    if (passed == lasts_.size()) [[unlikely]]
      return search(place);
    return signs_[passed];
  }

 private:
  [[nodiscard, gnu::noinline]] const Sign& search(RoutePlace place) const;

  /// Where the first few signs end.
  alignas(16) std::array<std::int32_t, 8> lasts_{};
  std::vector<Sign> signs_;
};

}  // namespace oscillon::switching
