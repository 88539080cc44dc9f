#include "experiment/run/baseline.hpp"

#include <algorithm>
#include <stdexcept>

#include "experiment/host/memory_check.hpp"
#include "experiment/judge/goal.hpp"
#include "experiment/judge/monitor.hpp"
#include "experiment/plan/load.hpp"

namespace oscillon {
namespace {

/// Limits and signals are looked at after so many flips.
constexpr std::size_t kFlipsInABatch = 4096;

void refuse_network_options(const Request& request, const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  const std::string subject = "--system " + request.model.system + " is no network";
  const TraceOptions& trace = host.trace;
  const bool records = !trace.folder.empty() || trace.level || trace.nodes || trace.from || trace.to;
  if (records || !host.checkpoint.empty() || host.checkpoint_every)
    throw UserError(subject + ", so it has no traces or checkpoints");
  if (host.engine == EngineKind::kRealtime || host.period_ms)
    throw UserError(subject + ", so it cannot run in real time");
  for (std::string name :
       {"fabric", "tile_size", "placement", "spread", "ticks", "cycle_ns", "delay", "loss", "keep_going"}) {
    if (!request.given.contains(name)) continue;
    std::ranges::replace(name, '_', '-');
    supervisor.warn(std::string(subject).append(", so it takes no notice of --").append(name));
  }
  if (host.engine != EngineKind::kVirtual) supervisor.warn(subject + ", so it takes no notice of --engine");
  if (host.threads > 1) supervisor.warn(subject + ", so it takes no notice of --threads");
}

void search_until_stopped(Search& search, const Request& request, const Supervisor& supervisor,
                          Result& result) {
  const auto most_flips = static_cast<std::uint64_t>(request.model.cycles.value_or(kNever));
  std::vector<Search::Flip> flips;
  double last_progress = 0;
  while (result.cost > 0 && result.flips < most_flips && !supervisor.stop_wanted) {
    flips.resize(std::min<std::uint64_t>(kFlipsInABatch, most_flips - result.flips));
    flips.resize(search.advance(flips));
    for (const Search::Flip flip : flips) {
      result.values[flip.variable] = flip.value;
      result.digest += digest_of(static_cast<Time>(result.flips++), flip.variable, flip.value);
      result.cost = flip.cost;
      result.best_cost = std::min(result.best_cost, result.cost);
    }
    const double seconds = seconds_since(supervisor.started);
    if (request.host.time_limit && seconds >= *request.host.time_limit) return;
    if (supervisor.on_progress && seconds >= last_progress + kSecondsBetweenProgress) {
      supervisor.on_progress({static_cast<Cycle>(result.flips), result.cost, 0});
      last_progress = seconds;
    }
  }
}

}  // namespace

bool names_baseline(const ModelOptions& options) {
  const auto system = std::ranges::find(all_systems(), options.system, &System::name);
  return system != all_systems().end() && system->search != nullptr;
}

Result run_baseline(const Request& request, const RankResources& rank, Supervisor& supervisor) {
  refuse_network_options(request, supervisor);
  const auto loading_began = Clock::now();
  const LoadedInput input = read_input(request, InputKind::kProblem, supervisor.on_stage);
  check_search_memory(std::get<Cnf>(input.problem), rank, input.name);
  Result result;
  result.kind = kind_of(input.problem);
  result.system = input.options.system;
  result.engine = "sequential";
  result.seed = input.options.seed;
  result.values = start_values(input.problem, input.options);
  result.cost = result.best_cost = check_values(input.problem, result.values).value_or(0);
  if (is_plainly_unsatisfiable(input.problem)) {
    result.status = Status::kUnsatisfiable;
    return result;
  }
  const auto search = system_named(result.system).search(input.problem, result.values, input.options);
  result.seconds.load = seconds_since(loading_began);

  if (supervisor.on_placed) supervisor.on_placed();
  const auto running_began = Clock::now();
  search_until_stopped(*search, request, supervisor, result);
  result.seconds.run = seconds_since(running_began);

  if (check_values(input.problem, result.values) != result.cost)
    throw std::logic_error("the search and the checker disagree");
  result.status = result.cost == 0 ? Status::kSolved : Status::kUnknown;
  result.cycles = static_cast<double>(result.flips);
  return result;
}

}  // namespace oscillon
