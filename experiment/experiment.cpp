#include "experiment/experiment.hpp"

#include <utility>

#include "actors/transport/local_transport.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/run/baseline.hpp"
#include "experiment/run/realtime_loop.hpp"
#include "experiment/run/run_loop.hpp"
#include "experiment/systems/system_result.hpp"

namespace oscillon {
namespace {

using Planner = std::function<RunPlan(const std::vector<RankResources>&)>;

/// `transport` joins the ranks that run the network, and `ranks` is how many were started.
template <class Loop>
Result carry_out(const Planner& make_plan, const HostOptions& host, Transport& transport, Rank ranks,
                 Supervisor& supervisor) {
  const auto loading_began = Clock::now();
  const std::vector<RankResources> resources = survey_ranks(transport);
  RunPlan plan;
  on_root(transport, [&] { plan = make_plan(resources); });
  if (supervisor.on_placed) supervisor.on_placed();
  Emulation emulation(transport, plan, host, resources, supervisor);
  Loop loop(transport, plan, emulation, host, supervisor);

  Result result;
  result.seconds.place = plan.seconds_placing;
  result.seconds.load = seconds_since(loading_began) - plan.seconds_placing;
  const auto running_began = Clock::now();
  loop.run();
  result.seconds.run = seconds_since(running_began);

  loop.conclude(result);
  result.kind = emulation.kind();
  if (transport.is_root()) complete_for_system(plan.input, result);
  result.system = emulation.options().system;
  result.engine = name_in(kEngineNames, host.engine);
  result.seed = emulation.options().seed;
  result.ranks = ranks;
  result.threads = emulation.threads();
  result.nodes = emulation.shape().nodes;
  result.tiles = emulation.shape().tile_count();
  result.cut = emulation.shape().cut();
  result.peak_memory_bytes = gather_flat<std::uint64_t>(transport, {peak_memory_bytes()});
  if (result.trace_error.empty())
    result.trace_error = error_of([&] { on_root(transport, [&] { loop.complete_trace(result); }); });
  return result;
}

/// For what cannot be shared out. The other ranks wait, and must outlive a signal to stop.
Result run_on_root(const std::function<Result()>& run, Transport& transport, Supervisor& supervisor) {
  if (!transport.is_root() && supervisor.on_placed) supervisor.on_placed();
  Result result;
  on_root(transport, [&] { result = run(); });
  result.ranks = transport.size();
  result.peak_memory_bytes = gather_flat<std::uint64_t>(transport, {peak_memory_bytes()});
  return result;
}

Result run_on_engine(const Planner& make_plan, const HostOptions& host, Transport& transport,
                     Supervisor& supervisor) {
  if (host.engine == EngineKind::kRealtime)
    return carry_out<RealtimeLoop>(make_plan, host, transport, transport.size(), supervisor);
  if (host.engine == EngineKind::kVirtual)
    return carry_out<RunLoop>(make_plan, host, transport, transport.size(), supervisor);
  const auto run_alone = [&] {
    return carry_out<RunLoop>(make_plan, host, *make_local_transports(1).front(), transport.size(),
                              supervisor);
  };
  return run_on_root(run_alone, transport, supervisor);
}

Result run_input(const Request& request, InputKind kind, Transport& transport, Supervisor& supervisor) {
  const auto make_plan = [&](const auto& ranks) { return plan_new_run(request, kind, ranks, supervisor); };
  return run_on_engine(make_plan, request.host, transport, supervisor);
}

}  // namespace

Result solve(const Request& request, Transport& transport, Supervisor& supervisor) {
  if (!names_baseline(request.model)) return run_input(request, InputKind::kProblem, transport, supervisor);
  const std::vector<RankResources> ranks = survey_ranks(transport);
  return run_on_root([&] { return run_baseline(request, ranks.front(), supervisor); }, transport, supervisor);
}

Result run_network(const Request& request, Transport& transport, Supervisor& supervisor) {
  return run_input(request, InputKind::kNetworkFile, transport, supervisor);
}

Result resume(const Request& request, Transport& transport, Supervisor& supervisor) {
  const auto make_plan = [&](const auto& ranks) { return plan_resumed_run(request, ranks, supervisor); };
  return run_on_engine(make_plan, request.host, transport, supervisor);
}

Compilation compile(const Request& request, const std::string& output, Transport& transport,
                    Supervisor& supervisor) {
  const std::vector<RankResources> ranks = survey_ranks(transport);
  Compilation compilation;
  on_root(transport, [&] {
    if (output == "-")
      throw UserError("a compiled network cannot go to standard output; give -o a file name");
    if (names_baseline(request.model))
      throw UserError("--system " + request.model.system + " has no network to compile");
    require_writable_name(output);
    auto began = Clock::now();
    const auto lap = [&] { return seconds_since(std::exchange(began, Clock::now())); };
    LoadedInput input = read_input(request, InputKind::kProblem, supervisor.on_stage);
    if (input.tiles) throw UserError(input.name, "this is compiled already; compile its source file instead");
    const NetworkSize size = network_size(input);
    check_memory({.size = size, .places = true, .running_ranks = 0, .engine = {}}, input.options, ranks,
                 input.name);
    compilation.seconds_loading = lap();
    place_input(input, supervisor.on_stage);
    compilation.seconds_placing = lap();
    store_network(input, output, supervisor.on_stage);
    compilation.seconds_writing = lap();
    compilation.shape = input.tiles->shape();
    compilation.peak_memory_bytes = peak_memory_bytes();
  });
  return compilation;
}

}  // namespace oscillon
