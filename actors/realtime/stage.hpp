#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "actors/realtime/agenda.hpp"

namespace oscillon::realtime {

/// An actor's state and behaviour.
class Role {
 public:
  virtual ~Role() = default;
  virtual void take(const Mail& mail) = 0;
  /// For messages, as in "node 7".
  [[nodiscard]] virtual std::string name() const = 0;
};

/// One rank's CAF actors, with their timers and bounded mailboxes. Any thread may post.
class Stage {
 public:
  /// `room` is the most events that may be under way at once, in mailboxes and on timers together.
  Stage(const WallClock& clock, Time cycle, unsigned threads, std::uint64_t room);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  /// Makes the actor with the next address. Its mailbox takes `capacity` events. Only before the start.
  void spawn(std::unique_ptr<Role> role, std::uint32_t capacity);

  // An event that finds no room is shed. Ticks and stimuli always pass.
  void post(Address to, const Mail& mail);
  void post_at(Time due, Address to, const Mail& mail);

  /// Sets the timers going. Those at or after `end` never go off.
  void start(Time end);
  /// No actor takes any more mail.
  void halt();
  /// Waits until the actors have nothing left to do. For before the start, and after a halt.
  void settle() const;
  /// Halts, and keeps the first message.
  void fail(const std::string& message);

  [[nodiscard]] bool is_halted() const { return halted_; }
  /// Whether no cascade is under way, and the room is at most half full.
  [[nodiscard]] bool is_calm() const { return cascading_ == 0 && under_way_ <= room_ / 2; }
  [[nodiscard]] bool has_stimuli_under_way() const { return stimuli_ > 0; }
  [[nodiscard]] const Agenda& agenda() const { return agenda_; }
  [[nodiscard]] std::string failure() const;

  // Both count at targets. The second is for when the agenda is spent.
  [[nodiscard]] std::uint64_t shed() const { return shed_; }
  [[nodiscard]] std::uint64_t in_flight() const { return unread_ + agenda_.targets_waiting(); }

 private:
  class Actors;

  bool admit(const Mail& mail);
  void put_in_mailbox(Address to, const Mail& mail);
  void perform(Role& role, const Mail& mail);
  void release(const Mail& mail);

  Agenda agenda_;
  std::uint64_t room_;
  std::atomic<bool> halted_ = false;
  std::atomic<std::uint64_t> under_way_ = 0;
  std::atomic<std::uint64_t> cascading_ = 0;
  std::atomic<std::uint64_t> stimuli_ = 0;
  std::atomic<std::uint64_t> shed_ = 0;
  /// Found in a mailbox after the halt.
  std::atomic<std::uint64_t> unread_ = 0;
  mutable std::mutex failure_mutex_;
  std::string failure_;
  std::unique_ptr<Actors> actors_;
};

}  // namespace oscillon::realtime
