#include "router/switching/parcel.hpp"

#include <algorithm>
#include <optional>

#include "router/switching/floods.hpp"

namespace oscillon {

std::map<TileId, RouterState> file_by_tile(const FabricMap& map, std::vector<Parcel> parcels,
                                           std::vector<ChannelState> channels) {
  const auto floods = map.spec().multicast == Multicast::kFlood ? std::optional<Floods>(map) : std::nullopt;
  for (Parcel& parcel : parcels) {
    if (floods) floods->fold(parcel.destinations);
    std::ranges::sort(parcel.destinations);
    parcel.head.destinations = static_cast<std::uint32_t>(parcel.destinations.size());
  }
  std::ranges::sort(parcels);
  std::ranges::sort(channels, {}, &ChannelState::channel);

  std::map<TileId, RouterState> states;
  for (const auto& [head, destinations, choice] : parcels) {
    RouterState& state =
        states[destinations.empty() ? map.home_of_sender(head.channel) : map.home_of_buffer(head.channel)];
    if (choice != 0) {
      state.choices.resize(state.packets.size());
      state.choices.push_back(choice);
    }
    state.packets.push_back(head);
    state.destinations.insert(state.destinations.end(), destinations.begin(), destinations.end());
  }
  for (const ChannelState& channel : channels) {
    if (channel.free_at != 0 || channel.credits_spent != 0)
      states[map.home_of_sender(channel.channel)].channels.push_back(channel);
  }
  return states;
}

std::vector<Parcel> parcels_of(const RouterState& state) {
  std::vector<Parcel> parcels;
  auto next = state.destinations.begin();
  for (const PacketHead& head : state.packets) {
    const Channel choice = parcels.size() < state.choices.size() ? state.choices[parcels.size()] : 0;
    parcels.push_back({head, {next, next + head.destinations}, choice});
    next += head.destinations;
  }
  return parcels;
}

std::uint64_t targets_in(const std::vector<Parcel>& parcels) {
  std::uint64_t targets = 0;
  for (const Parcel& parcel : parcels) {
    for (const Destination& destination : parcel.destinations) targets += destination.targets;
  }
  return targets;
}

}  // namespace oscillon
