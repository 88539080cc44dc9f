#include "actors/realtime/wiring.hpp"

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/link_workers.hpp"

namespace oscillon::realtime {
namespace {

/// A target on another tile costs the routers' messages too, and timers for all.
constexpr double kMessagesForAFarTarget = 3;

struct Announcement {
  std::uint32_t list;
  Port code;
};

struct Nowhere final : Outputs {
  void emit(Port /*port*/) override {}
};

void add_tiles(Wiring& wiring, const Model& model, const TileSource& source, const ListCensus& census) {
  const OscillatorOptions& options = model.oscillators.options();
  if (options.has_wandering_phases()) wiring.watched_clocks.emplace(model.oscillators);
  std::vector<std::pair<std::uint32_t, Recipient>> inlets;
  for (TileId id = census.tiles.first; id < census.tiles.last; ++id) {
    const Tile tile = source.tile(id);
    const auto first = static_cast<Address>(wiring.nodes.size());
    const std::vector<Oscillator> oscillators = model.oscillators_on(tile);
    if (wiring.watched_clocks) wiring.watched_clocks->add_tile(tile.nodes, oscillators);
    CoupledTile* coupled =
        options.coupling > 0 && !tile.nodes.empty()
            ? &wiring.coupled_tiles.emplace_back(model.oscillators, tile.nodes, oscillators)
            : nullptr;
    for (std::uint32_t index = 0; index < tile.nodes.size(); ++index) {
      const AnyRule& rule = model.rules[tile.rules[index]];
      const Settings settings = tile.settings[index];
      NodeState& node = wiring.nodes.emplace_back(
          NodeState{&rule, tile.nodes[index], id, oscillators[index], coupled, index, 0, {}, {}});
      node.memory.resize(rule.memory_words(settings));
      rule.configure(node.memory.data(), settings);
      node.outlets.assign(tile.outlets[index].begin(), tile.outlets[index].end());
      for (std::uint32_t& list : node.outlets) list = census.ordinal_of(list);
    }
    for (const Inlet inlet : tile.inlets) {
      ++wiring.nodes[first + inlet.index].inlets;
      inlets.emplace_back(census.ordinal_of(inlet.list),
                          Recipient{tile.nodes[inlet.index], first + inlet.index, id, inlet.port});
    }
  }
  wiring.recipients = Jagged<Recipient>::grouped(census.lists.size(), [&](auto add) {
    for (const auto& [list, recipient] : inlets) add(list, recipient);
  });
}

/// As if each tick were followed by one emission, through any of the node's outlets.
void estimate_load(Wiring& wiring, Time cycle) {
  for (const NodeState& node : wiring.nodes) {
    double messages = 0;
    for (const std::uint32_t list : node.outlets) {
      const auto local = wiring.recipients[list];
      const auto near = std::ranges::equal_range(local, node.tile, {}, &Recipient::tile).size();
      std::size_t far = local.size() - near;
      for (const TargetsOnRank& remote : wiring.remote[list]) far += remote.targets;
      messages += (static_cast<double>(near) + kMessagesForAFarTarget * static_cast<double>(far)) /
                  static_cast<double>(node.outlets.size());
    }
    const double frequency = static_cast<double>(cycle) / Oscillator::picoseconds(node.oscillator.period);
    wiring.ticks_a_cycle += frequency;
    wiring.messages_a_cycle += frequency * (1 + messages);
  }
}

}  // namespace

Wiring::Wiring(const Model& model, const TileSource& source, std::vector<TileId> rank_bounds,
               Transport& transport)
    : bounds(std::move(rank_bounds)) {
  std::vector<ListCensus> censuses;
  all_or_none(transport, [&] { censuses.emplace_back(model, source, tiles_of(transport.rank())); });
  if (transport.size() > 1) find_other_holders(transport, censuses, model.shape.lists);
  all_or_none(transport, [&] {
    const ListCensus& census = censuses.front();
    add_tiles(*this, model, source, census);
    remote = Jagged<TargetsOnRank>::grouped(census.lists.size(), [&](auto add) {
      for (const auto& other : census.elsewhere) {
        add(other.ordinal, TargetsOnRank{other.worker, other.list_there, other.targets});
      }
    });
    estimate_load(*this, model.oscillators.cycle());
  });
}

void Wiring::start(const Model& model, std::span<const Value> values, Transport& transport) {
  std::vector<Bytes> messages(transport.size());
  const auto announce = [&](Rank rank, Announcement item) {
    append_flat<Announcement>(messages[rank], {&item, 1});
  };
  auto value = values.begin();
  for (NodeState& node : nodes) {
    node.rule->start(node.memory.data(), node.id < model.shape.variables ? *value++ : 0,
                     model.start_states.draw(node.id).first);
    const Port port = node.rule->announcement(node.memory.data());
    if (port == 0) continue;
    const Route route = node.rule->route(port);
    const std::uint32_t list = node.outlets[route.outlet];
    announce(transport.rank(), {list, route.code});
    for (const TargetsOnRank& other : remote[list]) announce(other.rank, {other.list, route.code});
  }
  Nowhere nowhere;
  for (const Bytes& message : transport.all_to_all(std::move(messages))) {
    for (const auto [list, code] : from_bytes<Announcement>(message)) {
      for (const Recipient& recipient : recipients[list]) {
        NodeState& node = nodes[recipient.address];
        node.rule->receive(node.memory.data(), recipient.port ^ code, nowhere);
      }
    }
  }
}

}  // namespace oscillon::realtime
