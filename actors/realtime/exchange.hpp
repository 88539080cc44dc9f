#pragma once

#include <functional>
#include <mutex>
#include <vector>

#include "actors/realtime/mail.hpp"
#include "actors/transport/transport.hpp"

namespace oscillon::realtime {

/// How hard a rank has worked so far.
struct Strain {
  std::uint64_t ticks = 0;
  std::uint64_t missed_ticks = 0;
  std::uint64_t delivered = 0;
  std::uint64_t shed = 0;
  /// What a cycle's work takes.
  double busy_ms = 0;
};

/// What a rank says of itself in each message.
struct Bulletin {
  enum class State : std::uint32_t { kRunning, kAtEnd, kHalted };

  /// Any but kRunning marks the rank's last message.
  State state = State::kRunning;
  /// From rank 0: if not 0, every variable is to get this input.
  Port stimulus = 0;
  /// For rank 0: every value change before this time has now been sent.
  Time until = 0;
  Strain strain;
};

/// The traffic between the ranks of a run. No rank ever waits for another.
class Exchange {
 public:
  struct Letter {
    Bulletin bulletin;
    std::vector<Mail> events;
    std::vector<Record> changes;
  };

  /// At most `room` events are on their way to each rank; more are shed.
  Exchange(Transport& transport, std::uint64_t room);

  /// Any thread may call this; the rest is for the transport's thread.
  void post(Rank to, const Mail& event);

  /// Sends what was posted, and the changes to rank 0. A rank for which there is nothing gets the bulletin
  /// only if it bears on that rank, or is rank 0 and `reports`.
  void send(const Bulletin& bulletin, std::span<const Record> changes, bool reports);
  /// Hands over the letters that have come.
  void receive(const std::function<void(Rank, const Letter&)>& take);

  [[nodiscard]] bool has_heard_the_last_of_all() const { return peers_ended_ + 1 == peers_.size(); }
  [[nodiscard]] std::uint64_t events_sent() const;
  /// Counted at targets.
  [[nodiscard]] std::uint64_t shed() const;

 private:
  struct Peer {
    // Under the lock.
    std::vector<Mail> outbox;
    std::uint64_t posted = 0;
    std::uint64_t acknowledged = 0;

    std::uint64_t received = 0;
    bool awaits_receipt = false;
    bool ended = false;
  };

  Transport& transport_;
  std::uint64_t room_;
  mutable std::mutex mutex_;
  std::vector<Peer> peers_;
  std::uint64_t shed_ = 0;
  std::size_t peers_ended_ = 0;
};

}  // namespace oscillon::realtime
