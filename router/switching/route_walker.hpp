#pragma once

#include <span>
#include <vector>

#include "model/containers/paged.hpp"
#include "router/figures/tally.hpp"
#include "router/flights.hpp"

namespace oscillon {

/// Follows whole routes at once. That is all it takes to tally a fabric with no rate limit, where no packet
/// affects another. Destinations are those of an outlet on tile `from`, in rising order.
class RouteWalker {
 public:
  /// The flights must outlive it.
  explicit RouteWalker(const Flights& flights);

  /// Tallies one event, and appends its packets to the log if there is one. Returns whether any was lost.
  bool carry(const FabricEvent& event, TileId from, std::span<const Destination> destinations,
             std::vector<PacketRecord>* log);

  /// False only if carry() would lose nothing. Far quicker than that, but it can tell only in a tree.
  [[nodiscard]] bool may_lose(const FabricEvent& event, TileId from,
                              std::span<const Destination> destinations) const;

  /// Tallies so many events, of which no link loses any, and if asked the table entries of their outlet.
  void count(TileId from, std::span<const Destination> destinations, std::uint64_t events, bool with_tables);

  [[nodiscard]] SparseTally tally() const;
  void forget_tables() { table_entries_ = Paged<std::uint64_t>(); }
  /// Those that it has walked, and the others on their pages.
  [[nodiscard]] std::size_t links_held() const { return passages_.held(); }

 private:
  static constexpr Time kLost = -1;

  /// What became of the last event to come this way.
  struct Mark {
    std::uint64_t walk = 0;
    /// From the emission to the link's far end, or kLost.
    Time elapsed = 0;
  };
  /// That on a link, and what it has carried so far.
  struct Passage {
    Mark mark{};
    /// The next on the route that is being walked.
    Passage* onward = nullptr;
    LinkId link = 0;
    Time hop_time = 0;
    std::uint64_t packets = 0;
    std::uint64_t dropped = 0;
  };

  /// Calls take(passage, tile, elapsed) once for each packet, and counts the arrivals `events` times. `take`
  /// returns whether the packet comes through.
  void walk(TileId from, std::uint64_t events, const auto& take);
  // Both take the event on to one tile, and return the time that has then elapsed, or kLost.
  Time walk_backward(const Interconnect& plain, TileId from, TileId to, std::uint64_t walk, const auto& take);
  Time walk_forward(TileId from, TileId to, std::uint64_t walk, const auto& take);
  Passage& passage_of(LinkId link) {
    return passages_.hold(link, [this](LinkId unused) {
      return Passage{.link = unused, .hop_time = map_.settings_of(unused).hop_time()};
    });
  }

  const Flights& flights_;
  const FabricMap& map_;
  ArrivalTally arrivals_;
  std::uint64_t walk_ = 0;
  /// By link.
  Paged<Passage> passages_;
  /// By channel, where an event may take two lanes of one link.
  Paged<Mark> marks_;
  /// By station. Empty until they are counted.
  Paged<std::uint64_t> table_entries_;
  std::vector<Destination> addressees_;
};

}  // namespace oscillon
