#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/containers/pile.hpp"
#include "router/switching/trips.hpp"

namespace oscillon::switching {

/// What the stations have to do, handed out a window of time at once. No station can affect another within a
/// window, so its tasks need only be in order of time for each station.
class Agenda {
 public:
  /// At one time, turns come first.
  enum Kind : std::uint32_t { kTurn, kArrival };
  /// A task's place in its window. From the top, it has low bits of its station and of its time, and its
  /// kind.
  using Order = std::uint32_t;
  /// A packet's arrival by a channel, or the turn of that channel's link.
  struct Task {
    Leg leg;
    Lane* lane;
    Channel channel;
    Order order;
  };
  /// An Order, above a number that names the task.
  using Ticket = std::uint64_t;

  static constexpr Time kLongestSpan = Time{1} << 20;
  /// So many more tickets can be read after those of a window, and name a task.
  static constexpr std::size_t kPadding = 16;

  /// Windows are at most `span` long. Few tasks are added further than `reach` ahead.
  Agenda(Station stations, Time span, Time reach);

  /// Its time must not be before window_end().
  void add(Time time, Station station, Kind kind, Channel channel, Lane* lane, const Leg& leg) {
    // The leg may be that of a task in the pile, which moves as it grows.
    const Task task{leg, lane, channel, order_of(time, station, kind)};
    if (time >= ring_end_) [[unlikely]]
      return add_far(time, leg, lane, channel, task.order);
    pile_for(time).append() = task;
  }

  [[nodiscard]] Time next_time() const { return next_time_; }
  /// Sorts the next window's tasks, but for ties. It needs next_time() < until.
  std::span<Ticket> open_window(Time until);
  void close_window();
  /// No task will be added before this time, nor is there one.
  void skip_to(Time time);
  [[nodiscard]] Time window_start() const { return start_; }
  [[nodiscard]] Time window_end() const { return end_; }

  // In the open window. A reference does not outlast add().
  [[nodiscard]] const Task& task_of(Ticket ticket) const {
    return open_->tasks[static_cast<std::uint32_t>(ticket)];
  }
  [[nodiscard]] Time time_of(Ticket ticket) const { return (start_ & ~time_mask_) + offset_of(ticket >> 32); }
  static Kind kind_of(Ticket ticket) { return static_cast<Kind>(ticket >> 32 & 1); }
  /// Whether they are for one time and, as far as can be told, one station.
  static bool is_tie(Ticket one, Ticket other) { return (one ^ other) >> 33 == 0; }
  /// For a turn that comes up meanwhile, which the caller has to fit in.
  [[nodiscard]] Ticket ticket_for_turn(Time time, Station station, std::uint32_t number) const {
    return Ticket{order_of(time, station, kTurn)} << 32 | number;
  }

  /// Calls visit(time, task) for the arrivals to come, in no order.
  void for_each_arrival(const auto& visit) const {
    for (const Bucket& bucket : buckets_) {
      for (const Task& task : bucket.tasks) {
        const Time time = (bucket.earliest & ~time_mask_) + offset_of(task.order);
        if (task.order % 2 == kArrival && time >= bucket.earliest && time >= end_) visit(time, task);
      }
    }
    for (const auto& [time, task] : far_) {
      if (task.order % 2 == kArrival) visit(time, task);
    }
  }

 private:
  /// The tasks of a stretch of time. Those that are done stay until all are.
  struct Bucket {
    Pile<Task> tasks;
    Time earliest = kNever;
  };
  struct FarTask {
    Time time;
    Task task;
  };

  [[nodiscard]] Order order_of(Time time, Station station, Kind kind) const {
    return 2 * (station << time_bits_ | static_cast<Order>(time & time_mask_)) + kind;
  }
  [[nodiscard]] Time offset_of(std::uint64_t order) const {
    return static_cast<Time>(order / 2) & time_mask_;
  }
  [[nodiscard]] std::size_t bucket_of(Time time) const {
    return static_cast<std::size_t>(time >> time_bits_) & ring_mask_;
  }
  Pile<Task>& pile_for(Time time) {
    const std::size_t index = bucket_of(time);
    Bucket& bucket = buckets_[index];
    if (time < bucket.earliest) [[unlikely]] {
      if (bucket.tasks.capacity() == 0) give_room(bucket);
      bucket.earliest = time;
      next_time_ = std::min(next_time_, time);
      filled_[index / 64] |= std::uint64_t{1} << index % 64;
    }
    return bucket.tasks;
  }
  void give_room(Bucket& bucket);
  [[gnu::noinline]] void add_far(Time time, Leg leg, Lane* lane, Channel channel, Order order);
  void turn_ring_to(Time time);
  [[nodiscard]] Time find_next_time() const;
  std::span<Ticket> tickets_for_window(Time done);
  std::span<Ticket> sorted(std::span<Ticket> tickets);

  Time span_;
  unsigned time_bits_;
  /// Those of an Order that are in use, but for the kind.
  unsigned order_bits_;
  Time time_mask_;

  // Tasks wait unsorted in a ring of buckets, or in a heap if they lie beyond it.
  std::vector<Bucket> buckets_;
  std::size_t ring_mask_;
  Time ring_end_ = 0;
  /// A bit for each bucket that is not empty.
  std::vector<std::uint64_t> filled_;
  /// Empty buckets have no room of their own, so that memory follows the tasks and not the ring.
  std::vector<Pile<Task>> spare_piles_;
  std::vector<FarTask> far_;
  Time next_time_ = kNever;

  // The window, which lies within one bucket.
  Time start_ = 0;
  Time end_ = 0;
  Bucket* open_ = nullptr;
  std::vector<Ticket> tickets_;
  std::vector<Ticket> spare_;
  std::vector<std::uint32_t> bins_;
};

}  // namespace oscillon::switching
