#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "experiment/systems/networks/program_of.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/coloring/paper_rule.hpp"
#include "problems/coloring/paper_wiring.hpp"
#include "problems/sat/check.hpp"
#include "problems/table/table_network.hpp"
#include "tests/experiment/tasks.hpp"
#include "tests/support/weighted_cut.hpp"

namespace oscillon::testing {
namespace {

void step_to(Simulation& simulation, Cycle cycle) {
  while (simulation.cycle() < cycle) simulation.step();
}

std::string gist_after(const Task& task, Cycle cycles) {
  const auto transport = one_rank();
  Simulation simulation(*transport, task);
  step_to(simulation, cycles);
  return gist(simulation.result());
}

/// Colours with two colours, and so tends to cut edges.
class CutSystem final : public System {
 public:
  CutSystem() : System({"cut", {&kWeightedCut}, ""}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return coloring_size(task.problem.as<Graph>(), 2);
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_coloring(task.problem.as<Graph>());
  }
  [[nodiscard]] Program program(const ModelOptions& /*options*/,
                                const std::vector<Word>& /*rule_data*/) const override {
    return program_of(ColoringVertex{{}, 2});
  }
};

}  // namespace

TEST_CASE("a simulation is stepped to a solution, with no file") {
  const Task task = formula_task(1);
  const auto transport = one_rank();
  Simulation simulation(*transport, task);
  std::vector<Value> values = simulation.holding().values;
  while (!simulation.is_settled() && simulation.cycle() < 5000) {
    const StepReport report = simulation.step({.changes = {0, kNever}});
    for (const Record& change : report.changes) values[change.node] = change.what;
    REQUIRE((simulation.is_settled() || values == simulation.holding().values));
    REQUIRE(simulation.score().cost == violated_clauses(task.problem.as<Cnf>(), values));
  }
  const Result result = simulation.result();
  CHECK(result.answer.status == Status::kSolved);
  CHECK(violated_clauses(task.problem.as<Cnf>(), result.answer.values) == 0);
  CHECK(static_cast<Cycle>(result.cycles) == simulation.cycle() - 1);

  Simulation restored(*transport, task, deploy(*transport, task), simulation.snapshot());
  CHECK(restored.is_settled());
  CHECK(restored.result().answer.values == result.answer.values);
  step_to(simulation, simulation.cycle() + 5);
  CHECK(simulation.result().answer.digest == result.answer.digest);
}

TEST_CASE("two simulations in one process know nothing of each other") {
  const std::array tasks{formula_task(1), formula_task(2, "sat-quiet")};
  const std::array expected{gist_after(tasks[0], 12), gist_after(tasks[1], 12)};
  REQUIRE(expected[0] != expected[1]);
  const std::array transports{one_rank(), one_rank()};
  const auto on_two_threads = [&](std::size_t which) {
    return std::make_unique<Simulation>(*transports[which], tasks[which],
                                        deploy(*transports[which], tasks[which], EngineKind::kVirtual, 2));
  };
  const std::array simulations{on_two_threads(0), on_two_threads(1)};
  for (Cycle cycle = 1; cycle <= 6; ++cycle) {
    for (const auto& simulation : simulations) simulation->step();
  }
  {
    const std::jthread other([&] { step_to(*simulations[1], 12); });
    step_to(*simulations[0], 12);
  }
  CHECK(gist(simulations[0]->result()) == expected[0]);
  CHECK(gist(simulations[1]->result()) == expected[1]);
}

TEST_CASE("looking at a simulation, or going on from its snapshot, changes nothing") {
  rc::prop("on either engine, with restarts and noise", [] {
    Task task = formula_task(*rc::gen::inRange(1, 50));
    task.options.params["restart"] = *rc::gen::element(0, 30);
    task.options.keep_going = true;
    task.options.delay = *rc::gen::element(0.0, 0.3);
    const auto transport = one_rank();
    Simulation first(*transport, task);
    step_to(first, *rc::gen::resize(100, rc::gen::inRange(0, 5)));
    RC_ASSERT(gist(first.result()) == gist(first.result()));

    const EngineKind engine = *rc::gen::element(EngineKind::kVirtual, EngineKind::kReference);
    Simulation second(*transport, task, deploy(*transport, task, engine), first.snapshot());
    step_to(first, 5);
    step_to(second, 5);
    const std::string expected = gist_after(task, 5);
    RC_ASSERT(gist(first.result()) == expected);
    RC_ASSERT(gist(second.result()) == expected);
  });
}

TEST_CASE("only rank 0 of a simulation needs the task") {
  const Task task = formula_task(3);
  std::string found;
  on_ranks(3, [&](Transport& transport) {
    Simulation simulation(transport, transport.is_root() ? task : Task());
    step_to(simulation, 10);
    const Result result = simulation.result();
    if (transport.is_root()) found = gist(result);
  });
  CHECK(found == gist_after(task, 10));
}

TEST_CASE("ranks hold only their own variables, and say where their time went") {
  const Task task = formula_task(3);
  std::array<Holding, 2> holdings;
  Result::Seconds::Spent spent;
  on_ranks(2, [&](Transport& transport) {
    Task scattered = task;
    scattered.options.placement = PlacementMethod::kRandom;
    Simulation simulation(transport, scattered, deploy(transport, scattered, EngineKind::kVirtual, 2));
    step_to(simulation, 10);
    holdings.at(transport.rank()) = simulation.holding();
    const Result result = simulation.result();
    if (transport.is_root()) spent = result.seconds.spent.value();
  });
  CHECK(std::min(holdings[0].values.size(), holdings[1].values.size()) > 30);
  CHECK(holdings[0].values.size() + holdings[1].values.size() == 100);
  CHECK(std::min({spent.compute, spent.exchange, spent.judge, spent.wait}) > 0);
}

TEST_CASE("an input from outside reaches its nodes at the start of the next cycle, and once") {
  // These emit on input 1 alone.
  const TableNetwork echoes{
      {{"echo", 1, {1, 1}, {0, 1}}}, {{"a", 0, 1, {}, {}}, {"b", 0, 1, {}, {}}, {"c", 0, 1, {}, {}}}, {}};
  const Task task = make_task(echoes);
  const auto transport = one_rank();
  const EngineKind engine = GENERATE(EngineKind::kVirtual, EngineKind::kReference);
  Simulation simulation(*transport, task, deploy(*transport, task, engine));
  simulation.step();
  simulation.inject({2, 0}, 1);
  simulation.inject({2}, 1);
  const StepReport report = simulation.step({.changes = {0, kNever}});
  REQUIRE(report.changes.size() == 2);
  CHECK(report.changes[0].step.time == task.options.oscillators.cycle);
  simulation.step();
  CHECK(simulation.result().answer.findings.at(0).json == R"({"a":[1],"b":[0],"c":[2]})");
}

TEST_CASE("a kind of problem and a system that the program does not know run as they are") {
  const CutSystem system;
  const Problem cut(kWeightedCut, generate_graph(30, 4, false, 1));
  const auto transport = one_rank();
  Simulation simulation(*transport, make_task(system, cut, {}, "cut"));
  const std::int64_t first_cost = simulation.score().cost;
  step_to(simulation, 50);
  const auto best = simulation.best();
  REQUIRE(best);
  CHECK(kWeightedCut.check(cut, best->values) == simulation.score().best_cost);
  CHECK(simulation.score().best_cost < first_cost);
  CHECK_THAT(format_json(simulation.result()), Catch::Contains(R"("status":"unknown","system":"cut")"));
}

}  // namespace oscillon::testing
