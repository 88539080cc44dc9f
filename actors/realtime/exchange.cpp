#include "actors/realtime/exchange.hpp"

#include <utility>

namespace oscillon::realtime {
namespace {

/// So that a flood from one rank cannot keep the main thread from its other work.
constexpr int kMostLettersInATurn = 256;

/// The events follow it, and then the changes.
struct Header {
  Bulletin bulletin;
  std::uint64_t events;
  /// How many events the sender has had from the receiver.
  std::uint64_t receipt;
};

}  // namespace

Exchange::Exchange(Transport& transport, std::uint64_t room)
    : transport_(transport), room_(room), peers_(transport.size()) {}

void Exchange::post(Rank to, const Mail& event) {
  const std::lock_guard lock(mutex_);
  Peer& peer = peers_[to];
  if (peer.posted - peer.acknowledged >= room_) {
    shed_ += event.targets;
    return;
  }
  peer.outbox.push_back(event);
  ++peer.posted;
}

void Exchange::send(const Bulletin& bulletin, std::span<const Record> changes, bool reports) {
  const bool bears_on_all = bulletin.state != Bulletin::State::kRunning || bulletin.stimulus != 0;
  for (Rank rank = 0; rank < peers_.size(); ++rank) {
    if (rank == transport_.rank()) continue;
    Peer& peer = peers_[rank];
    std::vector<Mail> events;
    {
      const std::lock_guard lock(mutex_);
      events.swap(peer.outbox);
    }
    const bool has_report = rank == 0 && (reports || !changes.empty());
    if (events.empty() && !bears_on_all && !has_report && !(reports && peer.awaits_receipt)) continue;
    peer.awaits_receipt = false;
    const Header header{bulletin, events.size(), peer.received};
    Bytes message;
    append_flat<Header>(message, {&header, 1});
    append_flat<Mail>(message, events);
    if (rank == 0) append_flat<Record>(message, changes);
    transport_.send(rank, std::move(message));
  }
}

void Exchange::receive(const std::function<void(Rank, const Letter&)>& take) {
  for (Rank rank = 0; rank < peers_.size(); ++rank) {
    if (rank == transport_.rank()) continue;
    Peer& peer = peers_[rank];
    // What follows a rank's last letter is no longer ours.
    for (int letters = 0; letters < kMostLettersInATurn && !peer.ended; ++letters) {
      const std::optional<Bytes> message = transport_.try_receive(rank);
      if (!message) break;
      const auto header = read_flat<Header>(*message);
      const std::string_view body = std::string_view(*message).substr(sizeof header);
      const std::size_t event_bytes = header.events * sizeof(Mail);
      peer.received += header.events;
      peer.awaits_receipt = peer.awaits_receipt || header.events > 0;
      peer.ended = header.bulletin.state != Bulletin::State::kRunning;
      peers_ended_ += peer.ended ? 1 : 0;
      take(rank, {header.bulletin, from_bytes<Mail>(body.substr(0, event_bytes)),
                  from_bytes<Record>(body.substr(event_bytes))});
      const std::lock_guard lock(mutex_);
      peer.acknowledged = header.receipt;
    }
  }
}

std::uint64_t Exchange::events_sent() const {
  const std::lock_guard lock(mutex_);
  std::uint64_t events = 0;
  for (const Peer& peer : peers_) events += peer.posted;
  return events;
}

std::uint64_t Exchange::shed() const {
  const std::lock_guard lock(mutex_);
  return shed_;
}

}  // namespace oscillon::realtime
