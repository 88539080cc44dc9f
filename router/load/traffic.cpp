#include "router/load/traffic.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// No node has this id, so these draws are apart from those of the ticks.
constexpr std::uint64_t kTrafficCounter = kMaxNodes;
constexpr double kShareOfAHotspot = 0.1;

/// Where patterns see the tiles: on their grid, if they are all on one, and else where a mesh would have
/// them.
struct Board {
  Position size;
  /// Row by row.
  std::vector<TileId> tiles;

  explicit Board(const FabricMap& map) : tiles(map.tiles()) {
    const Interconnect& lowest = *map.machine().stages().front().interconnect;
    const bool is_one_grid = lowest.members() == map.tiles() && lowest.size().x > 0;
    const Grid square(0, map.tiles());
    size = is_one_grid ? lowest.size() : Position{square.width(), square.height()};
    for (TileId tile = 0; tile < map.tiles(); ++tile) {
      const auto [x, y] = is_one_grid ? lowest.position_of(tile) : square.position_of(tile);
      tiles[y * size.x + x] = tile;
    }
  }
};

void require_room_for(Pattern pattern, const Board& board) {
  const std::size_t count = board.tiles.size();
  const auto refuse = [&](const char* need) {
    throw UserError(std::string("this pattern needs ") + need + ", but there are " + std::to_string(count) +
                    " in rows of " + std::to_string(board.size.x));
  };
  if (pattern == Pattern::kReverse || pattern == Pattern::kShuffle) {
    if (!std::has_single_bit(count)) refuse("the tiles to number a power of two");
  } else if (pattern == Pattern::kTranspose) {
    if (count != std::size_t{board.size.x} * board.size.x) refuse("a square of tiles");
  } else if (count != std::size_t{board.size.x} * board.size.y) {
    refuse("whole rows of tiles");
  }
}

/// Both are places on the board.
std::uint32_t partner_of(std::uint32_t place, Pattern pattern, const Board& board) {
  const auto [width, height] = board.size;
  const auto count = static_cast<std::uint32_t>(board.tiles.size());
  const auto shifted = [&](std::uint32_t right, std::uint32_t down) {
    return (place / board.size.x + down) % board.size.y * board.size.x + (place + right) % board.size.x;
  };
  switch (pattern) {
    case Pattern::kTranspose:
      return place % width * width + place / width;
    case Pattern::kComplement:
      return count - 1 - place;
    case Pattern::kShuffle:
      return 2 * place % count + 2 * place / count;
    case Pattern::kTornado:
      return shifted((width - 1) / 2, (height - 1) / 2);
    case Pattern::kReverse: {
      std::uint32_t reversed = 0;
      for (std::uint32_t bit = 1; bit < count; bit *= 2)
        reversed = 2 * reversed + ((place & bit) != 0 ? 1 : 0);
      return reversed;
    }
    default:
      return shifted(1, 1);
  }
}

std::vector<TileId> partners_in(Pattern pattern, const FabricMap& map) {
  if (pattern == Pattern::kUniform || pattern == Pattern::kHotspot) return {};
  const Board board(map);
  require_room_for(pattern, board);
  std::vector<TileId> partners(map.tiles());
  for (std::uint32_t place = 0; place < map.tiles(); ++place)
    partners[board.tiles[place]] = board.tiles[partner_of(place, pattern, board)];
  return partners;
}

}  // namespace

Traffic::Traffic(const FabricMap& map, Pattern pattern, double rate_mhz, TileId fanout, std::uint64_t seed)
    : pattern_(pattern),
      partners_(partners_in(pattern, map)),
      fanout_(fanout),
      stream_(seed, Purpose::kPoissonTick) {
  for (TileId tile = 0; tile < map.tiles(); ++tile) {
    const bool has_partner = partners_.empty() || (partners_[tile] != tile && !map.is_dead(partners_[tile]));
    if (has_partner && !map.is_dead(tile)) senders_.push_back(tile);
  }
  if (senders_.empty()) throw UserError("in this pattern no tile has another to send to");
  mean_gap_ = 1e6 / rate_mhz / static_cast<double>(senders_.size());
  is_chosen_.resize(senders_.size());
  advance();
}

void Traffic::advance() {
  const auto [for_time, for_tiles] = stream_.draw(kTrafficCounter, drawn_);
  time_ -= std::log(1 - uniform_unit(for_time)) * mean_gap_;
  const auto sender = static_cast<TileId>(uniform_below(for_tiles, senders_.size()));
  event_ = {senders_[sender], static_cast<std::uint32_t>(drawn_++), static_cast<Time>(time_), 1, 0};
  if (!partners_.empty()) {
    destinations_ = {{partners_[event_.source], 0, 1}};
  } else if (pattern_ == Pattern::kHotspot && sender != 0 &&
             uniform_unit(subdraw(for_tiles, 0)) < kShareOfAHotspot) {
    destinations_ = {{senders_.front(), 0, 1}};
  } else {
    draw_destinations(sender, for_tiles);
  }
}

/// Floyd's sampling, of steps from the sender round all living tiles.
void Traffic::draw_destinations(TileId sender, std::uint64_t bits) {
  const auto living = static_cast<TileId>(senders_.size());
  destinations_.clear();
  for (TileId farthest = living - fanout_; farthest < living; ++farthest) {
    const auto step = 1 + static_cast<TileId>(uniform_below(subdraw(bits, farthest), farthest));
    const TileId chosen = (sender + (is_chosen_[(sender + step) % living] ? farthest : step)) % living;
    is_chosen_[chosen] = true;
    destinations_.push_back({chosen, 0, 1});
  }
  for (Destination& destination : destinations_) {
    is_chosen_[destination.tile] = false;
    destination.tile = senders_[destination.tile];
  }
  std::ranges::sort(destinations_);
}

}  // namespace oscillon
