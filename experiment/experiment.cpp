#include "experiment/experiment.hpp"

#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/transport/local_transport.hpp"
#include "experiment/conduct.hpp"
#include "experiment/host/deployment.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/systems/catalogue.hpp"

namespace oscillon {
namespace {

/// For what cannot be shared out. The other ranks wait, and must outlive a signal to stop.
Result run_on_root(const std::function<Result()>& run, Transport& transport, Supervisor& supervisor) {
  if (!transport.is_root() && supervisor.on_placed) supervisor.on_placed();
  Result result;
  on_root(transport, [&] { result = run(); });
  result.ranks = transport.size();
  result.peak_memory_bytes = gather_flat<std::uint64_t>(transport, {peak_memory_bytes()});
  return result;
}

Result run_on_engine(const Planner& make_plan, const Request& request, Transport& transport,
                     Supervisor& supervisor) {
  const auto conduct_on = [&](Transport& own) {
    Conductor conductor(make_plan, request, own, supervisor);
    conductor.drive();
    return conductor.conclude(transport.size());
  };
  if (request.host.engine != EngineKind::kReference) return conduct_on(transport);
  return run_on_root([&] { return conduct_on(*make_local_transports(1).front()); }, transport, supervisor);
}

Result run_input(const Request& request, InputKind kind, Transport& transport, Supervisor& supervisor) {
  const auto make_plan = [&](const auto& ranks) { return plan_new_run(request, kind, ranks, supervisor); };
  return run_on_engine(make_plan, request, transport, supervisor);
}

Result solve_input(const Request& request, InputKind kind, Transport& transport, Supervisor& supervisor) {
  if (!names_baseline(request.model.system)) return run_input(request, kind, transport, supervisor);
  const std::vector<RankResources> ranks = survey_ranks(transport);
  return run_on_root([&] { return conduct_baseline(request, ranks.front(), supervisor); }, transport,
                     supervisor);
}

}  // namespace

Result solve(const Request& request, Transport& transport, Supervisor& supervisor) {
  return solve_input(request, InputKind::kProblem, transport, supervisor);
}

Result solve_or_run(const Request& request, Transport& transport, Supervisor& supervisor) {
  return solve_input(request, InputKind::kEither, transport, supervisor);
}

Result run_network(const Request& request, Transport& transport, Supervisor& supervisor) {
  return run_input(request, InputKind::kNetworkFile, transport, supervisor);
}

Result resume(const Request& request, Transport& transport, Supervisor& supervisor) {
  const auto make_plan = [&](const auto& ranks) { return plan_resumed_run(request, ranks, supervisor); };
  return run_on_engine(make_plan, request, transport, supervisor);
}

Compilation compile(const Request& request, const std::string& output, Transport& transport,
                    Supervisor& supervisor) {
  const std::vector<RankResources> ranks = survey_ranks(transport);
  Compilation compilation;
  on_root(transport, [&] {
    if (output == "-")
      throw UserError("a compiled network cannot go to standard output; give -o a file name");
    if (names_baseline(request.model.system))
      throw UserError("--system " + request.model.system + " has no network to compile");
    require_writable_name(output);
    auto began = Clock::now();
    const auto lap = [&] { return seconds_since(std::exchange(began, Clock::now())); };
    LoadedInput input = read_input(request, InputKind::kProblem, supervisor);
    const Task& task = input.task;
    if (input.tiles) throw UserError(task.name, "this is compiled already; compile its source file instead");
    const NetworkSize size = task.size();
    check_memory({.size = size, .places = true, .running_ranks = 0, .engine = {}}, task.options, ranks,
                 task.name);
    compilation.seconds_loading = lap();
    input.tiles = place_task(task, supervisor.on_stage, placing_threads(request.host.threads, ranks.front()));
    compilation.seconds_placing = lap();
    store_network(input, output, supervisor.on_stage);
    compilation.seconds_writing = lap();
    compilation.shape = input.tiles->shape();
    compilation.peak_memory_bytes = peak_memory_bytes();
  });
  return compilation;
}

}  // namespace oscillon
