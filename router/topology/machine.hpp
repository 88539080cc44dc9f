#pragma once

#include <memory>
#include <span>
#include <vector>

#include "router/topology/interconnect.hpp"

namespace oscillon {

/// A fabric's interconnects, stacked in stages, and the numbers that their stations and links have in the
/// whole. Each tier is a stage, but meshes that abut form one. With one stage, the numbers are its own.
class Machine {
 public:
  /// All its units are alike.
  struct Stage {
    std::shared_ptr<const Interconnect> interconnect;
    TileId member_tiles;
    TileId unit_tiles;
    std::uint32_t units;
    /// Whether its members' gateways stand in for its routers. They then need no links of their own.
    bool borrows_routers;
    Station first_router;
    LinkId first_link;
    /// What its level 0 is or would be.
    std::uint16_t first_level;

    /// So many of its interconnect's first links are not there.
    [[nodiscard]] LinkId links_left_out() const { return borrows_routers ? 2 * interconnect->members() : 0; }
  };

  /// A station within one unit, and the member that a packet there is bound for.
  struct Spot {
    std::uint32_t stage;
    std::uint32_t unit;
    Station station;
    Interconnect::Member bound_for = Interconnect::kOutside;
  };

  /// It has tiles_for_all() tiles, and the fabric is not ideal.
  Machine(const FabricSpec& fabric, TileId tiles);

  [[nodiscard]] std::span<const TierSpec> tiers() const { return tiers_; }
  [[nodiscard]] std::span<const Stage> stages() const { return stages_; }
  /// By level.
  [[nodiscard]] std::span<const std::uint8_t> tiers_of_levels() const { return tiers_of_levels_; }
  [[nodiscard]] TileId tiles() const { return stages_.back().unit_tiles; }
  [[nodiscard]] Station stations() const { return stations_; }

  /// Link t leaves tile t.
  [[nodiscard]] std::vector<Link> links() const;
  [[nodiscard]] LinkId link_at(std::uint32_t stage, std::uint32_t unit, LinkId own) const;
  /// The opposite, for one between two routers.
  [[nodiscard]] LinkId own_number_of(std::uint32_t stage, LinkId link) const;
  [[nodiscard]] LinkId last_link(TileId to) const;

  /// In the lowest stage that has it.
  [[nodiscard]] Spot spot_of(Station station) const;
  /// In the stage whose link a packet for this tile takes next.
  [[nodiscard]] Spot spot_for(Station router, TileId to) const;
  /// The spot that a unit's gateway has in the stage above.
  [[nodiscard]] Spot above(const Spot& gateway) const;
  /// The first tile below a station, or the one beside it.
  [[nodiscard]] TileId home_of(Station station) const;
  [[nodiscard]] RoutePlace place_of(TileId tile) const;
  /// The lowest whose units are such that one holds both.
  [[nodiscard]] std::uint32_t stage_over(TileId one, TileId other) const;
  /// The tiles that a flood reaches, if it must reach these.
  [[nodiscard]] TileRange flooded(TileRange needed) const;

 private:
  void add_stage(std::unique_ptr<Interconnect> interconnect, std::size_t first_tier, TileId tiles);
  [[nodiscard]] Station station_at(std::uint32_t stage, std::uint32_t unit, Station own) const;

  std::vector<TierSpec> tiers_;
  std::vector<Stage> stages_;
  std::vector<std::uint8_t> tiers_of_levels_;
  Station stations_;
  LinkId links_ = 0;
};

}  // namespace oscillon
