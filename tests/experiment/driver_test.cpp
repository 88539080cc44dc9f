#include <catch2/catch.hpp>

#include "actors/transport/collectives.hpp"
#include "experiment/observers/limits.hpp"
#include "experiment/run/baseline_run.hpp"
#include "experiment/run/realtime_run.hpp"
#include "tests/experiment/tasks.hpp"

namespace oscillon::testing {
namespace {

void drive_to(Run& run, Cycle cycle, Observer* other = nullptr) {
  const Supervisor supervisor;
  Limits limits(run, cycle, std::nullopt, supervisor);
  std::vector<Observer*> observers{&limits};
  if (other != nullptr) observers.push_back(other);
  Driver(run, observers).drive();
}

std::unique_ptr<Run> run_of(const std::string& engine, Transport& transport, const Task& task) {
  if (engine == "sequential") return make_baseline_run(task, start_of(task));
  if (engine == "virtual") return std::make_unique<Simulation>(transport, task);
  return std::make_unique<RealtimeRun>(transport, task, deploy(transport, task, EngineKind::kRealtime),
                                       start_of(task), RealtimeRun::Pace{2, 1, {}});
}

/// After the second step, it either fails or wishes to stop.
struct Impatient final : Observer {
  bool fails = false;
  int steps = 0;

  void wish(Wishes& own) override { own.stop = own.stop || (steps >= 2 && !fails); }
  void observe(const StepReport& /*report*/) override {
    if (++steps == 2 && fails) throw UserError("the disk is full");
  }
};

}  // namespace

TEST_CASE("one driver takes every kind of run to its limit") {
  const std::string engine = GENERATE("virtual", "realtime", "sequential");
  Task task = formula_task(1, engine == "sequential" ? "probsat" : "sat");
  task.options.keep_going = true;
  const auto transport = one_rank();
  const auto run = run_of(engine, *transport, task);
  drive_to(*run, 7);
  const Result result = run->result();
  CHECK(result.engine == engine);
  CHECK(result.cycles == 7);
  // A busy host may miss all its ticks.
  if (engine != "realtime") CHECK(result.answer.flips > 0);
}

TEST_CASE("a simulation that is driven again goes on as if unbroken") {
  const auto transport = one_rank();
  Simulation whole(*transport, formula_task(1));
  drive_to(whole, 5000);
  REQUIRE(whole.is_settled());
  CHECK(static_cast<Cycle>(whole.result().cycles) == whole.cycle() - 1);
  Simulation pieces(*transport, formula_task(1));
  while (!pieces.is_settled()) drive_to(pieces, pieces.cycle() + 1);
  CHECK(gist(pieces.result()) == gist(whole.result()));
}

TEST_CASE("an observer on one rank stops all, or fails them") {
  const std::string engine = GENERATE("virtual", "realtime");
  const bool fails = GENERATE(false, true);
  Task task = formula_task(1);
  task.options.keep_going = true;
  std::array<std::string, 3> errors;
  std::array<Cycle, 3> cycles{};
  on_ranks(3, [&](Transport& transport) {
    const auto run = run_of(engine, transport, task);
    Impatient impatient;
    impatient.fails = fails;
    errors[transport.rank()] =
        error_of([&] { drive_to(*run, kNever, transport.rank() == 2 ? &impatient : nullptr); });
    cycles[transport.rank()] = run->cycle();
  });
  for (Rank rank = 0; rank < 3; ++rank) {
    CHECK(errors[rank] == (fails ? "the disk is full" : ""));
    if (engine == "virtual") CHECK(cycles[rank] == 2);
  }
}

}  // namespace oscillon::testing
