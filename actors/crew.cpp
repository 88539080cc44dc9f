#include "actors/crew.hpp"

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/event_based_actor.hpp>
#include <caf/scoped_actor.hpp>

#include <chrono>
#include <exception>
#include <thread>
#include <utility>
#include <vector>

#include "actors/mailbox_order.hpp"
#include "actors/thread_room.hpp"

namespace oscillon {
namespace {

using WorkAtom = caf::atom_constant<caf::atom("work")>;
using DoneAtom = caf::atom_constant<caf::atom("done")>;

struct Config : caf::actor_system_config {
  // Members have threads of their own, so the scheduler's would only idle.
  Config() {
    set("scheduler.policy", caf::atom("sharing"));
    set("scheduler.max-threads", 1);
  }
};

/// Waking a sleeping thread takes tens of microseconds, as long as a small window. So a thread that expects
/// mail watches for it a while before it sleeps.
void watch_for_mail(const auto& has_mail) {
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::milliseconds(20);
  while (!has_mail() && std::chrono::steady_clock::now() < give_up) std::this_thread::yield();
}

}  // namespace

class Crew::Actors {
 public:
  explicit Actors(unsigned size) : system_(config_), caller_(system_), spent_(size) {
    failures_.resize(size);
    // The member is passed as an argument: given none, CAF 0.17 dereferences a null pointer to an empty
    // tuple.
    const auto serve = [this](caf::event_based_actor* self, unsigned member) {
      return caf::behavior{[this, member, self](WorkAtom) {
        note_acquire(&job_);
        const auto began = Clock::now();
        work(member);
        spent_[member][activity_] += Clock::now() - began;
        note_release(&failures_);
        self->send(caller_, DoneAtom::value);
        watch_for_mail([&] { return !self->mailbox().empty(); });
      }};
    };
    for (unsigned member = 1; member < size; ++member)
      members_.push_back(system_.spawn<caf::detached>(serve, member));
  }
  Actors(const Actors&) = delete;
  Actors& operator=(const Actors&) = delete;

  ~Actors() {
    for (const caf::actor& member : members_) caller_->send_exit(member, caf::exit_reason::user_shutdown);
    caller_->wait_for(members_);
  }

  void run(const std::function<void(unsigned)>& job, Stopwatch& stopwatch) {
    job_ = &job;
    activity_ = stopwatch.activity();
    note_release(&job_);
    for (const caf::actor& member : members_) caller_->send(member, WorkAtom::value);
    work(0);
    const Spell waiting(stopwatch, Activity::kWait);
    for (std::size_t done = 0; done < members_.size(); ++done) {
      watch_for_mail([&] { return !caller_->mailbox().empty(); });
      caller_->receive([](DoneAtom) {});
    }
    note_acquire(&failures_);
    for (std::exception_ptr& failure : failures_) {
      if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
    }
  }

  /// By member. That of the first stays empty.
  std::vector<TimeSpent> take_time_spent() {
    return std::exchange(spent_, std::vector<TimeSpent>(spent_.size()));
  }

 private:
  void work(unsigned member) noexcept {
    try {
      (*job_)(member);
    } catch (...) {
      failures_[member] = std::current_exception();
    }
  }

  Config config_;
  caf::actor_system system_;
  caf::scoped_actor caller_;
  std::vector<caf::actor> members_;
  const std::function<void(unsigned)>* job_ = nullptr;
  std::vector<std::exception_ptr> failures_;
  Activity activity_ = Activity::kOther;
  std::vector<TimeSpent> spent_;
};

Crew::Crew(unsigned size, Stopwatch& stopwatch) : size_(size), stopwatch_(stopwatch) {
  if (size > 1) start_without_unwinding([&] { actors_ = std::make_unique<Actors>(size); });
}

Crew::~Crew() = default;

void Crew::run(const std::function<void(unsigned)>& job) {
  if (actors_) {
    actors_->run(job, stopwatch_);
  } else {
    job(0);
  }
}

void Crew::for_each(unsigned count, const std::function<void(unsigned)>& job) {
  run([&](unsigned member) {
    for (unsigned number = member; number < count; number += size_) job(number);
  });
}

TimeSpent Crew::take_time_spent() {
  TimeSpent all = stopwatch_.take();
  if (!actors_) return all;
  const Clock::duration each =
      all[Activity::kCompute] + all[Activity::kExchange] + all[Activity::kJudge] + all[Activity::kWait];
  all[Activity::kWait] += (size_ - 1) * each;
  for (TimeSpent& member : actors_->take_time_spent()) {
    for (const Activity activity : {Activity::kCompute, Activity::kJudge}) {
      all[activity] += member[activity];
      all[Activity::kWait] -= member[activity];
    }
  }
  return all;
}

}  // namespace oscillon
