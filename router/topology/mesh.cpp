#include <algorithm>
#include <utility>

#include "router/topology/interconnect.hpp"

namespace oscillon {
namespace {

TileId cells_in(std::span<const Grid> layers) {
  TileId cells = 1;
  for (const Grid& layer : layers) cells *= layer.cells();
  return cells;
}

/// A mesh or torus. A route runs east or west, then north or south, the shorter way round.
class Mesh final : public Interconnect {
 public:
  Mesh(std::vector<Grid> layers, bool wraps)
      : Interconnect(cells_in(layers)), layers_(std::move(layers)), wraps_(wraps) {
    for (const Grid& layer : layers_) size_ = {size_.x * layer.width(), size_.y * layer.height()};
    // The last row's spare routers only pass packets on.
    homes_.resize(router_at(0, size_.y), members_ - 1);
    positions_.resize(stations());
    for (Member member = 0; member < members_; ++member) {
      positions_[member] = lay(member);
      const Station router = router_at(positions_[member].x, positions_[member].y);
      homes_[router] = member;
      links_.push_back({member, router, 0});
    }
    add_links_back();
    join_routers();
    // Packets that come in at a torus's corner count as having crossed its edges.
    traits_ = {.gateway = wraps ? router_at(0, 0) : router_at((size_.x - 1) / 2, (size_.y - 1) / 2),
               .levels = static_cast<std::uint16_t>(1 + 2 * layers_.size()),
               .most_hops = size_.x + size_.y,
               .is_direct = true,
               .has_rings = wraps};
  }

  [[nodiscard]] LinkId last_link(Member to) const override { return members_ + to; }

  [[nodiscard]] LinkId next_link(Station router, Member to) const override {
    if (positions_[router] == target(to)) return last_link(to);
    return exits_[router - members_][heading(positions_[router], target(to))];
  }

  [[nodiscard]] LinkId previous_link(Station router, Member from) const override {
    const Position here = positions_[router];
    Position start = positions_[from];
    if (here == start) return from;
    if (here.y != start.y) start.x = here.x;
    return entrances_[router - members_][heading(start, here)];
  }

  [[nodiscard]] std::array<LinkId, 4> shortest_ways(Station router, Member to) const override {
    const Position here = positions_[router];
    const Position there = target(to);
    const auto way = [&](Heading heading, std::uint32_t start, std::uint32_t end, std::uint32_t ring) {
      const bool leads_nearer =
          wraps_ ? start != end && 2 * ((end + ring - start) % ring) <= ring : start < end;
      return leads_nearer ? exits_[router - members_][heading] : kNoLink;
    };
    return {way(kEast, here.x, there.x, size_.x), way(kWest, there.x, here.x, size_.x),
            way(kSouth, here.y, there.y, size_.y), way(kNorth, there.y, here.y, size_.y)};
  }

  [[nodiscard]] RoutePlace place_of(Member member) const override {
    return place_at(positions_[member].x, positions_[member].y);
  }

  /// On both sides of its own column and row, and of those halfway round.
  void find_partings(Station router, std::vector<RoutePlace>& partings) const override {
    const auto [x, y] = positions_[router];
    for (const std::uint32_t side : {0U, 1U}) {
      for (const std::uint32_t column : {x, (x + size_.x / 2) % size_.x})
        partings.push_back(place_at(column + side, 0));
      for (const std::uint32_t row : {y, (y + size_.y / 2) % size_.y})
        partings.push_back(place_at(x, row + side));
    }
  }

  [[nodiscard]] Member first_half(Members block) const override {
    const Member count = block.last - block.first;
    Member span = 1;
    const Grid* layer = layers_.data();
    for (; count > span * layer->cells(); ++layer) span *= layer->cells();
    return span * layer->first_half(block.first / span % layer->cells(), count / span);
  }

  [[nodiscard]] Position size() const override { return size_; }
  [[nodiscard]] Position position_of(Station station) const override { return positions_[station]; }

 private:
  enum Heading { kEast, kWest, kSouth, kNorth };

  [[nodiscard]] Station router_at(std::uint32_t x, std::uint32_t y) const {
    return members_ + y * size_.x + x;
  }
  [[nodiscard]] Position target(Member to) const { return positions_[to == kOutside ? traits_.gateway : to]; }

  [[nodiscard]] Position lay(Member member) const {
    Position position{0, 0};
    Position scale{1, 1};
    for (const Grid& layer : layers_) {
      const Position cell = layer.position_of(member % layer.cells());
      position = {position.x + cell.x * scale.x, position.y + cell.y * scale.y};
      scale = {scale.x * layer.width(), scale.y * layer.height()};
      member /= layer.cells();
    }
    return position;
  }

  /// That of the highest layer which has a border before this column or row.
  [[nodiscard]] std::uint16_t level_of_border(Link::Axis axis, std::uint32_t before) const {
    std::size_t layer = 0;
    for (std::uint32_t scale = 1; layer + 1 < layers_.size(); ++layer) {
      scale *= axis == Link::kEastWest ? layers_[layer].width() : layers_[layer].height();
      if (before % scale != 0) break;
    }
    return static_cast<std::uint16_t>(2 * layer + axis);
  }

  void join_routers() {
    exits_.resize(stations() - members_);
    entrances_.resize(exits_.size());
    for (Station router = members_; router < stations(); ++router) {
      const std::uint32_t x = (router - members_) % size_.x;
      const std::uint32_t y = (router - members_) / size_.x;
      positions_[router] = {x, y};
      const auto join = [&](Heading way, Station neighbour, std::uint32_t border, std::uint32_t ring) {
        const bool wraps = border % ring == 0;
        if (neighbour == router || (wraps && !wraps_)) return;
        const Link::Axis axis = way < kSouth ? Link::kEastWest : Link::kNorthSouth;
        exits_[router - members_][way] = static_cast<LinkId>(links_.size());
        entrances_[neighbour - members_][way] = static_cast<LinkId>(links_.size());
        links_.push_back({router, neighbour, level_of_border(axis, border), wraps, axis});
      };
      join(kEast, router_at((x + 1) % size_.x, y), x + 1, size_.x);
      join(kWest, router_at((x + size_.x - 1) % size_.x, y), x, size_.x);
      join(kSouth, router_at(x, (y + 1) % size_.y), y + 1, size_.y);
      join(kNorth, router_at(x, (y + size_.y - 1) % size_.y), y, size_.y);
    }
  }

  /// Column by column, since routes find their column first.
  [[nodiscard]] RoutePlace place_at(std::uint32_t x, std::uint32_t y) const {
    const std::uint32_t in_last_row = members_ - (size_.y - 1) * size_.x;
    return x * (size_.y - 1) + std::min(x, in_last_row) + y;
  }

  [[nodiscard]] Heading heading(Position from, Position to) const {
    const auto goes_forward = [&](std::uint32_t start, std::uint32_t end, std::uint32_t ring) {
      if (!wraps_) return start < end;
      // Halfway round, odd starts go back, so that both ways carry the same load.
      const std::uint32_t twice_forward = 2 * (start < end ? end - start : end + ring - start);
      return twice_forward == ring ? start % 2 == 0 : twice_forward < ring;
    };
    if (from.x != to.x) return goes_forward(from.x, to.x, size_.x) ? kEast : kWest;
    return goes_forward(from.y, to.y, size_.y) ? kSouth : kNorth;
  }

  std::vector<Grid> layers_;
  bool wraps_;
  Position size_{1, 1};
  /// By station.
  std::vector<Position> positions_;
  /// By router and heading.
  std::vector<std::array<LinkId, 4>> exits_;
  std::vector<std::array<LinkId, 4>> entrances_;
};

}  // namespace

std::unique_ptr<Interconnect> make_mesh(std::vector<Grid> layers, bool wraps) {
  return std::make_unique<Mesh>(std::move(layers), wraps);
}

}  // namespace oscillon
