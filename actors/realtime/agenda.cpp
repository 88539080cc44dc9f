#include "actors/realtime/agenda.hpp"

#include <utility>

namespace oscillon::realtime {
namespace {

/// Lets ticks go on under a stream of events that never lets up.
constexpr unsigned kMostEventsBeforeATick = 256;

constexpr auto kLater = [](const auto& a, const auto& b) {
  return a.due != b.due ? a.due > b.due : a.number > b.number;
};

Time due_of(const auto& heap) {
  return heap.empty() ? kNever : heap.front().due;
}

}  // namespace

void Agenda::add(caf::resumable* actor) {
  const std::lock_guard lock(mutex_);
  actors_.push_back(actor);
  if (sleepers_ > 0) changed_.notify_one();
}

void Agenda::add(const Alarm& alarm) {
  const std::lock_guard lock(mutex_);
  if (sleepers_ > 0 && alarm.due < std::min(first_due(), end_)) changed_.notify_one();
  const bool is_tick = alarm.mail.kind == StepKind::kTick;
  Timer timer{alarm.due, timers_set_++, alarm.to, static_cast<std::uint32_t>(mail_.size())};
  if (!is_tick && free_slots_.empty()) {
    mail_.push_back(alarm.mail);
  } else if (!is_tick) {
    timer.slot = free_slots_.back();
    free_slots_.pop_back();
    mail_[timer.slot] = alarm.mail;
  }
  std::vector<Timer>& heap = is_tick ? ticks_ : events_;
  heap.push_back(timer);
  std::ranges::push_heap(heap, kLater);
}

void Agenda::ring_until(Time end) {
  const std::lock_guard lock(mutex_);
  keep_time();
  if (end > end_) at_work_ = {};
  end_ = end;
  changed_.notify_all();
}

Agenda::Task Agenda::next() {
  std::unique_lock lock(mutex_);
  if (carrier_ == std::this_thread::get_id()) carrier_ = {};
  while (actors_.empty()) {
    // The clock is not to be read before the alarms begin.
    const Time now = end_ > 0 ? clock_.now() : -1;
    const Time latest = std::min(now, end_ - 1);
    const bool tick_is_due = due_of(ticks_) <= latest;
    if (due_of(events_) <= latest && (!tick_is_due || ++events_since_tick_ < kMostEventsBeforeATick)) {
      if (carrier_ != std::thread::id()) {
        lock.unlock();
        std::this_thread::yield();
        lock.lock();
        continue;
      }
      carrier_ = std::this_thread::get_id();
      free_slots_.push_back(events_.front().slot);
      return ring(events_, mail_[free_slots_.back()]);
    }
    if (tick_is_due) {
      events_since_tick_ = 0;
      return ring(ticks_, {.kind = StepKind::kTick});
    }
    sleep(lock, now);
  }
  caf::resumable* actor = actors_.front();
  actors_.pop_front();
  return actor;
}

Agenda::Ringing Agenda::ring(std::vector<Timer>& heap, const Mail& mail) {
  std::ranges::pop_heap(heap, kLater);
  const Ringing ringing{{heap.back().due, heap.back().to, mail}, heap.front().to};
  heap.pop_back();
  return ringing;
}

void Agenda::sleep(std::unique_lock<std::mutex>& lock, Time now) {
  constexpr WallClock::Milliseconds kLongest(1000);
  const Time due = first_due();
  keep_time();
  ++sleepers_;
  changed_.wait_for(lock, due < end_ ? std::min(clock_.length_of(due - now), kLongest) : kLongest);
  keep_time();
  --sleepers_;
}

void Agenda::keep_time() {
  const auto now = WallClock::Host::now();
  at_work_ += (threads_ - sleepers_) * WallClock::Milliseconds(now - std::exchange(kept_until_, now));
}

Time Agenda::first_due() const {
  return std::min(due_of(events_), due_of(ticks_));
}

bool Agenda::is_spent() const {
  const std::lock_guard lock(mutex_);
  return sleepers_ == threads_ && actors_.empty() && first_due() >= end_;
}

WallClock::Milliseconds Agenda::time_at_work() const {
  const std::lock_guard lock(mutex_);
  return at_work_ + (threads_ - sleepers_) * WallClock::Milliseconds(WallClock::Host::now() - kept_until_);
}

std::uint64_t Agenda::targets_waiting() const {
  const std::lock_guard lock(mutex_);
  std::uint64_t targets = 0;
  for (const Timer& timer : events_) targets += mail_[timer.slot].targets;
  return targets;
}

std::deque<caf::resumable*> Agenda::take_actors() {
  const std::lock_guard lock(mutex_);
  return std::exchange(actors_, {});
}

}  // namespace oscillon::realtime
