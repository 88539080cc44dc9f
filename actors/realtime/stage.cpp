#include "actors/realtime/stage.hpp"

#include <sys/prctl.h>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/allowed_unsafe_message_type.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/policy/unprofiled.hpp>
#include <caf/scheduler/coordinator.hpp>

#include <thread>

#include "actors/mailbox_order.hpp"
#include "actors/thread_room.hpp"
#include "model/containers/cache_line.hpp"

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(oscillon::realtime::Mail)

namespace oscillon::realtime {
namespace {

/// So that an actor that keeps writing to itself lets the others run.
constexpr int kMostMailInATurn = 64;

/// A scheduling policy under which the threads that run the actors also keep their timers. CAF's own clock
/// is one more thread, which costs two wake-ups for each wait: longer than a link takes.
struct TimedSharing : caf::policy::unprofiled {
  struct coordinator_data {  // NOLINT(readability-identifier-naming): CAF's name
    explicit coordinator_data(caf::scheduler::abstract_coordinator* /*owner*/) {}
    Agenda* agenda = nullptr;
    std::function<void(const Agenda::Ringing&)> ring;
    /// By how much the system may put off a wake-up, to take several timers at once.
    std::chrono::nanoseconds slack{};
  };
  struct worker_data {  // NOLINT(readability-identifier-naming): CAF's name
    explicit worker_data(caf::scheduler::abstract_coordinator* /*owner*/) {}
    bool has_slack = false;
  };

  void central_enqueue(auto* owner, caf::resumable* actor) { owner->data().agenda->add(actor); }
  void external_enqueue(auto* worker, caf::resumable* actor) { central_enqueue(worker->parent(), actor); }
  void internal_enqueue(auto* worker, caf::resumable* actor) { external_enqueue(worker, actor); }
  void resume_job_later(auto* worker, caf::resumable* actor) { external_enqueue(worker, actor); }

  caf::resumable* dequeue(auto* worker) {
    const coordinator_data& shared = worker->parent()->data();
    if (!std::exchange(worker->data().has_slack, true)) ::prctl(PR_SET_TIMERSLACK, shared.slack.count());
    while (true) {
      const Agenda::Task task = shared.agenda->next();
      if (const auto* actor = std::get_if<caf::resumable*>(&task)) return *actor;
      shared.ring(std::get<Agenda::Ringing>(task));
    }
  }

  void foreach_resumable(auto* /*worker*/, auto /*action*/) {}
  void foreach_central_resumable(auto* owner, auto action) {
    for (caf::resumable* actor : owner->data().agenda->take_actors()) action(actor);
  }
};

struct Config : caf::actor_system_config {
  Config(unsigned threads, const std::function<void(TimedSharing::coordinator_data&)>& set_up) {
    set("scheduler.max-threads", threads);
    set("scheduler.max-throughput", kMostMailInATurn);
    module_factories.emplace_back([set_up](caf::actor_system& system) {
      auto scheduler = std::make_unique<caf::scheduler::coordinator<TimedSharing>>(system);
      set_up(scheduler->data());
      return scheduler.release();
    });
  }
};

constexpr std::size_t kUsualRoleBytes = 4 * kCacheLine;

void prefetch_bytes(const void* start, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += kCacheLine) {
    // GCC removes a loop that only prefetches.
    asm volatile("");
    __builtin_prefetch(static_cast<const char*>(start) + at);
  }
}

bool is_event(const Mail& mail) {
  return mail.kind == StepKind::kArrival;
}

}  // namespace

class Stage::Actors {
 public:
  class Actor final : public caf::event_based_actor {
   public:
    Actor(caf::actor_config& config, Stage* stage, Role* role, std::uint32_t capacity)
        : event_based_actor(config), stage_(*stage), role_(role), free_places_(capacity) {}

    /// Returns whether there was room.
    bool offer(const Mail& mail) {
      if (is_event(mail) && --free_places_ < 0) {
        ++free_places_;
        return false;
      }
      auto element = caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, mail);
      note_release(&mailbox());
      enqueue(std::move(element), nullptr);
      return true;
    }

    caf::behavior make_behavior() override {
      return {[this](const Mail& mail) {
        note_acquire(&mailbox());
        if (is_event(mail)) ++free_places_;
        stage_.perform(*role_, mail);
        // Its next turn may be on another thread.
        note_release(&mailbox());
      }};
    }

   private:
    Stage& stage_;
    std::unique_ptr<Role> role_;
    std::atomic<std::int64_t> free_places_;
  };

  Actors(Stage& stage, unsigned threads, std::chrono::nanoseconds slack)
      : config_(threads,
                [this, &stage, slack](TimedSharing::coordinator_data& data) {
                  data.agenda = &stage.agenda_;
                  data.ring = [this, &stage](const Agenda::Ringing& ringing) {
                    prefetch(ringing.next);
                    stage.put_in_mailbox(ringing.alarm.to, ringing.alarm.mail);
                  };
                  data.slack = slack;
                }),
        system_(config_) {}

  void spawn(Stage& stage, std::unique_ptr<Role> role, std::uint32_t capacity) {
    // A hidden actor needs no farewell: it ends with its last handle.
    roles_.push_back(role.get());
    handles_.push_back(system_.spawn<Actor, caf::hidden>(&stage, role.release(), capacity));
  }

  /// An actor spans many cache lines, and in a large network its misses are most of a message's cost.
  void prefetch(Address address) {
    prefetch_bytes(caf::actor_cast<caf::actor_control_block*>(handles_[address]), sizeof(Actor) + kCacheLine);
    prefetch_bytes(roles_[address], kUsualRoleBytes);
  }

  Actor& operator[](Address address) {
    return *static_cast<Actor*>(caf::actor_cast<caf::abstract_actor*>(handles_[address]));
  }

 private:
  Config config_;
  caf::actor_system system_;
  std::vector<caf::actor> handles_;
  std::vector<const Role*> roles_;
};

Stage::Stage(const WallClock& clock, Time cycle, unsigned threads, std::uint64_t room)
    : agenda_(clock, threads), room_(room) {
  using std::chrono::nanoseconds;
  const auto slack = std::chrono::duration_cast<nanoseconds>(clock.length_of(cycle) / 2000);
  require_room_for_threads(threads);
  start_without_unwinding([&] {
    actors_ =
        std::make_unique<Actors>(*this, threads, std::clamp(slack, nanoseconds(1), nanoseconds(500'000)));
  });
}

Stage::~Stage() {
  halt();
  settle();
}

void Stage::settle() const {
  while (!agenda_.is_spent()) std::this_thread::sleep_for(std::chrono::microseconds(100));
}

void Stage::spawn(std::unique_ptr<Role> role, std::uint32_t capacity) {
  actors_->spawn(*this, std::move(role), capacity);
}

void Stage::post(Address to, const Mail& mail) {
  actors_->prefetch(to);
  if (admit(mail)) put_in_mailbox(to, mail);
}

void Stage::post_at(Time due, Address to, const Mail& mail) {
  if (admit(mail)) agenda_.add({due, to, mail});
}

bool Stage::admit(const Mail& mail) {
  if (mail.kind == StepKind::kStimulus) ++stimuli_;
  if (!is_event(mail)) return true;
  if (under_way_ >= room_) {
    shed_ += mail.targets;
    return false;
  }
  ++under_way_;
  if (mail.cascades) ++cascading_;
  return true;
}

void Stage::release(const Mail& mail) {
  if (is_event(mail)) --under_way_;
  if (mail.cascades) --cascading_;
  if (mail.kind == StepKind::kStimulus) --stimuli_;
}

void Stage::put_in_mailbox(Address to, const Mail& mail) {
  try {
    if ((*actors_)[to].offer(mail)) return;
  } catch (const std::bad_alloc&) {
    fail("out of memory");
  }
  shed_ += mail.targets;
  release(mail);
}

void Stage::perform(Role& role, const Mail& mail) {
  try {
    if (halted_) {
      unread_ += mail.targets;
    } else {
      role.take(mail);
    }
  } catch (const std::bad_alloc&) {
    fail("out of memory");
  } catch (const std::exception& error) {
    fail("the actor of " + role.name() + " failed: " + error.what());
  }
  release(mail);
}

void Stage::start(Time end) {
  agenda_.ring_until(end);
}

void Stage::halt() {
  halted_ = true;
  agenda_.ring_until(0);
}

void Stage::fail(const std::string& message) {
  halt();
  const std::lock_guard lock(failure_mutex_);
  if (failure_.empty()) failure_ = message;
}

std::string Stage::failure() const {
  const std::lock_guard lock(failure_mutex_);
  return failure_;
}

}  // namespace oscillon::realtime
