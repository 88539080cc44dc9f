// How a Switching is set up, tallied, saved and restored.

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "router/switching/switching.hpp"

namespace oscillon::switching {
namespace {

// In sending times, or for the second in windows if those are shorter. They keep the times in Slots nearly in
// order, and the agenda short.
constexpr Time kLongestWindow = 512;
constexpr Time kMostAhead = 64;

Time longest_sending(const FabricMap& map) {
  return std::ranges::max(map.settings(), {}, &LinkSpec::sending_time).sending_time();
}

/// No packet or credit crosses a link in less.
Time window_for(const FabricMap& map) {
  Time window = std::min(Agenda::kLongestSpan, kLongestWindow * longest_sending(map));
  for (const LinkSpec& link : map.settings())
    window = std::min(window, map.spec().drops_when_full ? link.hop_time() : link.latency);
  return window;
}

}  // namespace

Switching::Switching(const Flights& flights, std::vector<TileId> bounds, std::uint32_t worker)
    : flights_(flights),
      map_(flights.map()),
      bounds_(std::move(bounds)),
      first_tile_(bounds_[worker]),
      own_tiles_(bounds_[worker + 1] - first_tile_),
      copies_at_source_(map_.spec().multicast == Multicast::kSource),
      is_adaptive_(map_.is_adaptive()),
      has_choices_(is_adaptive_ || map_.routing().has_detours()),
      horizon_(map_.least_last_hop()),
      most_ahead_(kMostAhead * std::min(longest_sending(map_), window_for(map_))),
      links_(map_.links().size()),
      trips_(map_),
      agenda_(map_.stations(), window_for(map_),
              most_ahead_ + horizon_ + std::ranges::max(map_.settings(), {}, &LinkSpec::hop_time).hop_time()),
      mail_(bounds_.size() - 1),
      drops_(links_.size()) {
  for (LinkId link = 0; link < links_.size(); ++link) {
    if (has_own_buffer(link) || is_own(map_.home_of_sender(channel_of(link, 0))))
      links_.hold(link, [this](LinkId on_page) { return state_at_rest(on_page); });
  }
  put_up_signposts();
}

LinkState Switching::state_at_rest(LinkId link) const {
  const LinkSpec& spec = map_.settings_of(link);
  LinkState state;
  state.sending_time = spec.sending_time();
  state.latency = spec.latency;
  state.to = map_.links()[link].to;
  state.ends_at_tile = map_.ends_at_tile(link);
  // A tile takes whatever comes.
  state.credits_a_packet = map_.spec().drops_when_full || state.ends_at_tile ? 0 : 1;
  state.needs_care = spec.loss > 0 || !(state.ends_at_tile || has_own_buffer(link));
  state.has_own_sender = is_own(map_.home_of_sender(channel_of(link, 0)));
  for (unsigned index = 0; index < kLanes; ++index) {
    Lane& lane = state.lanes[index];
    lane.slots = Slots(map_.slots_of(channel_of(link, index)));
    lane.is_watched = state.credits_a_packet > 0 && !state.has_own_sender;
  }
  return state;
}

void Switching::put_up_signposts() {
  const std::function<Exit(Channel)> exit_of = [this](Channel channel) { return exit_for(channel); };
  std::unordered_map<Station, const Signpost*> by_router;
  for (Channel channel = 0; channel < kLanes * links_.size(); ++channel) {
    if (map_.ends_at_tile(link_of(channel)) || !is_own(map_.home_of_buffer(channel)) ||
        !map_.may_use(channel))
      continue;
    const Signpost* own = nullptr;
    const bool may_share = !map_.routing().depends_on_channel() && !map_.is_source_queue(channel);
    const Signpost*& post = may_share ? by_router[map_.links()[link_of(channel)].to] : own;
    if (post == nullptr) post = &signposts_.emplace_back(map_, channel, exit_of);
    exit_for(channel).lane->signpost = post;
  }
}

std::vector<Parcel> Switching::parcels() const {
  const auto append_stops = [&](Leg leg, Parcel& parcel) {
    for (const Stop& stop : trips_.stops_of(leg)) parcel.destinations.push_back(stop.to);
  };
  std::vector<Parcel> parcels;
  agenda_.for_each_arrival([&](Time arrival, const Agenda::Task& task) {
    parcels.push_back({{arrival, trips_.event_of(task.leg), task.channel, 0}, {}});
    append_stops(task.leg, parcels.back());
  });
  std::map<Id, Parcel> by_stay;
  links_.for_each([&](LinkId link, const LinkState& state) {
    for (unsigned lane = 0; lane < kLanes; ++lane) {
      for (Id id = state.lines[lane].first; id != kNone; id = copies_[id].next) {
        const Copy& copy = copies_[id];
        Parcel& parcel = by_stay[copy.stay];
        parcel.head = {stays_[copy.stay].arrival, trips_.event_of(copy.leg), stays_[copy.stay].channel, 0};
        append_stops(copy.leg, parcel);
        if (lane == kAdaptiveLane) parcel.choice = channel_of(link, lane);
      }
    }
  });
  for (auto& [stay, parcel] : by_stay) parcels.push_back(std::move(parcel));
  return parcels;
}

SparseTally Switching::tally(Time now) const {
  SparseTally tally{arrivals_, {links_.size(), {}}, {}};
  links_.for_each([&](LinkId id, const LinkState& link) {
    tally.links.append(id, {.packets = link.packets,
                            .queue_peak = link.queue_peak,
                            .stalled = static_cast<std::uint64_t>(link.stalled + link.stall_until(now))});
  });
  SparseTally drops;
  drops_.for_each([&](LinkId id, const LinkTally& dropped) { drops.links.append(id, dropped); });
  return tally += drops;
}

std::uint64_t Switching::events_in_flight() const {
  return targets_in(parcels());
}

std::map<TileId, RouterState> Switching::save(Time now) const {
  std::vector<Parcel> under_way = parcels();
  std::vector<ChannelState> channels;
  const auto save_credits = [&](Channel channel, const LinkState& link) {
    if (link.credits_a_packet == 0 || map_.is_source_queue(channel)) return 0U;
    const Lane& lane = link.lanes[lane_of(channel)];
    std::uint32_t spent = lane.slots.count() - lane.slots.credits();
    lane.slots.for_each_freed([&](Time freed) {
      if (freed + link.latency < now) {
        --spent;
      } else {
        under_way.push_back({{freed + link.latency, {}, channel, 0}, {}});
      }
    });
    return spent;
  };
  links_.for_each([&](LinkId id, const LinkState& link) {
    if (!link.has_own_sender) return;
    for (unsigned lane = 0; lane < kLanes; ++lane) {
      const bool is_busy = lane == 0 && link.free_at > now;
      channels.push_back(
          {is_busy ? link.free_at : 0, channel_of(id, lane), save_credits(channel_of(id, lane), link)});
    }
  });
  return file_by_tile(map_, std::move(under_way), std::move(channels));
}

void Switching::restore(Time now, const RouterState& state) {
  agenda_.skip_to(now);
  for (const auto& [free_at, channel, credits_spent] : state.channels) {
    LinkState& link = links_[link_of(channel)];
    if (lane_of(channel) == 0) link.free_at = free_at;
    link.lanes[lane_of(channel)].slots.spend(credits_spent);
  }
  for (const Parcel& parcel : parcels_of(state)) {
    const auto& [head, destinations, choice] = parcel;
    if (destinations.empty()) {
      expect_credit(head.channel, head.arrival);
    } else if (head.arrival >= now) {
      expect(head, destinations);
    } else {
      restore_to_lines(parcel, begin_trip(head.event, destinations, map_.home_of_sender(head.channel), true),
                       now);
    }
  }
}

}  // namespace oscillon::switching
