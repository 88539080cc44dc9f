// How a Switching is tallied, saved and restored.

#include "router/switching/switching.hpp"

namespace oscillon {

void Switching::append_chain(Id stop, std::vector<Destination>& destinations) const {
  for (; stop != kNone; stop = stops_[stop].next) destinations.push_back(stops_[stop].to);
}

std::vector<Parcel> Switching::parcels() const {
  std::map<Id, std::vector<Destination>> destinations_by_packet;
  std::vector<Parcel> parcels;
  agenda_.for_each([&](const Task& task) {
    if (task.order == Task::kCredit) parcels.push_back({{task.time, {}, task.subject, 0}, {}});
    if (task.order >= Task::kFirstPacket)
      append_chain(packets_[task.subject].next, destinations_by_packet[task.subject]);
  });
  links_.for_each([&](LinkId /*id*/, const LinkState& link) {
    for (const Lane& line : link.lanes) {
      for (Id copy = line.first_copy; copy != kNone; copy = copies_[copy].next)
        append_chain(copies_[copy].first_stop, destinations_by_packet[copies_[copy].packet]);
    }
  });
  for (auto& [id, destinations] : destinations_by_packet) {
    const Packet& packet = packets_[id];
    parcels.push_back({{packet.arrival, packet.event, packet.channel, 0}, std::move(destinations)});
  }
  return parcels;
}

SparseTally Switching::tally() const {
  SparseTally tally{arrivals_, {links_.size(), {}}, {}};
  links_.for_each([&](LinkId id, const LinkState& link) { tally.links.append(id, link.tally); });
  return tally;
}

std::uint64_t Switching::events_in_flight() const {
  return targets_in(parcels());
}

std::map<TileId, RouterState> Switching::save(Time now) const {
  std::vector<Parcel> under_way = parcels();
  std::vector<ChannelState> channels;
  const auto save_channel = [&](Channel channel, const LinkState& link) {
    const Time free_at = channel % 2 == 0 && link.free_at > now ? link.free_at : 0;
    const Lane& line = link.lanes[channel % 2];
    std::uint32_t spent = link.buffer - line.credits;
    for (Id credit = line.first_returning; credit != kNone; credit = returning_[credit].next) {
      if (returning_[credit].arrival < now) {
        --spent;
      } else {
        under_way.push_back({{returning_[credit].arrival, {}, channel, 0}, {}});
      }
    }
    channels.push_back({free_at, channel, spent});
  };
  links_.for_each([&](LinkId id, const LinkState& link) {
    if (!is_own(map_.home_of_sender(2 * id))) return;
    save_channel(2 * id, link);
    save_channel(2 * id + 1, link);
  });
  return file_by_tile(map_, std::move(under_way), std::move(channels));
}

void Switching::restore(Time now, const RouterState& state) {
  for (const auto& [free_at, channel, credits_spent] : state.channels) {
    LinkState& link = links_[channel / 2];
    if (channel % 2 == 0) link.free_at = free_at;
    link.lanes[channel % 2].credits -= credits_spent;
  }
  for (const auto& [head, destinations] : parcels_of(state)) {
    if (destinations.empty()) {
      agenda_.push({head.arrival, Task::kCredit, 0, head.channel});
      continue;
    }
    const Id packet = make_packet(head.event, head.arrival, head.channel, chain_of(destinations));
    if (head.arrival >= now) {
      expect(packet);
      continue;
    }
    split(packets_[packet]);
    Lane& buffer = links_[head.channel / 2].lanes[head.channel % 2];
    for (const Branch& branch : branches_) {
      LinkState& way_out = links_[branch.channel / 2];
      join_line(packet, buffer, way_out.lanes[branch.channel % 2], branch.first_stop);
      ask_for_turn(branch.channel / 2, way_out, now);
    }
  }
}

}  // namespace oscillon
