#include "experiment/conduct.hpp"

#include "actors/transport/collectives.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/observers/checkpoint_requests.hpp"
#include "experiment/observers/checkpointer.hpp"
#include "experiment/observers/limits.hpp"
#include "experiment/observers/progress_reporter.hpp"
#include "experiment/observers/stall_watch.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "experiment/plan/set_up.hpp"
#include "experiment/run/baseline_run.hpp"
#include "experiment/run/realtime_run.hpp"
#include "io/fabric/diagnosis.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

/// What every run is held to.
struct Terms {
  Clock::time_point loading_began;
  Cycle until;
  std::optional<double> time_limit;
  /// Empty if checkpoints are written.
  std::string why_no_checkpoint;
};

std::optional<std::string> warning_of_fabric(const Result& result, const Blueprint& blueprint) {
  const EventCounts& events = result.events;
  if (!result.fabric || events.sent == 0) return std::nullopt;
  if (auto warning = warning_of_drops(*result.fabric, events.sent)) return warning;
  // So many would be under way even if none had to wait.
  const double on_their_way = static_cast<double>(blueprint.model.flights.longest_flight()) /
                              static_cast<double>(blueprint.options.oscillators.cycle) /
                              std::max(result.cycles, 1.0);
  const double in_flight = static_cast<double>(events.in_flight) / static_cast<double>(events.sent);
  return warning_of_backlog(in_flight - on_their_way, result.fabric->diagnosis);
}

std::string caution_of_system(const Result& result, const Blueprint& blueprint) {
  const NetworkShape& shape = blueprint.shape;
  const double degree = static_cast<double>(shape.connections) / std::max<NodeId>(shape.nodes, 1);
  const double in_fabric = result.fabric ? result.cut * result.fabric->mean_latency_cycles : 0;
  return blueprint.system.caution_after(blueprint.options, degree, in_fabric + blueprint.options.delay / 2);
}

void warn_if_unlimited(const std::string& warning, const ModelOptions& options, const HostOptions& host,
                       const Supervisor& supervisor) {
  if (!warning.empty() && !options.cycles && !host.time_limit) supervisor.warn(warning);
}

/// Adds the observers that every run has, and drives it to its result.
Result drive_to_result(Run& run, std::vector<Observer*> observers, const Terms& terms,
                       Supervisor& supervisor) {
  Limits limits(run, terms.until, terms.time_limit, supervisor);
  ProgressReporter progress(run, supervisor);
  CheckpointRequests requests(supervisor, terms.why_no_checkpoint);
  observers.insert(observers.begin(), {&limits, &progress, &requests});

  const double seconds_loading = seconds_since(terms.loading_began);
  const auto running_began = Clock::now();
  drive(run, observers);
  const double seconds_running = seconds_since(running_began);
  Result result = run.result();
  result.seconds.load = seconds_loading;
  result.seconds.run = seconds_running;
  return result;
}

/// A network on its ranks, with the observers that its plan and its system call for.
class Conductor {
 public:
  Conductor(Transport& transport, RunPlan& plan, const HostOptions& host,
            const std::vector<RankResources>& ranks, Supervisor& supervisor)
      : transport_(transport), plan_(plan), host_(host), supervisor_(supervisor) {
    Deployment deployment = set_up(transport, plan, host, ranks, supervisor);
    blueprint_ = deployment.blueprint.get();
    if (broadcast_flat(transport, plan.folders.records()))
      trace_.emplace(transport, plan.folders.trace.value_or(TracePlan()), deployment);
    if (host.engine == EngineKind::kRealtime) {
      const RealtimeRun::Pace pace{host.period_ms, transport.is_root() ? share_of_cores(ranks) : 1,
                                   supervisor.on_warning};
      run_ = std::make_unique<RealtimeRun>(transport, plan.input.task, std::move(deployment),
                                           std::move(plan.start.standing), pace);
      why_no_checkpoint_ = "the realtime engine cannot make one";
      begin_trace();
    } else {
      auto simulation = std::make_unique<Simulation>(transport, plan.input.task, std::move(deployment),
                                                     take_snapshot(transport, plan));
      Simulation& exact = *simulation;
      run_ = std::move(simulation);
      begin_trace();
      add_checkpoints(exact);
    }
    if (transport.is_root()) add_advice(blueprint_->program);
  }

  Result conduct(Clock::time_point loading_began, Rank ranks_started) {
    std::vector<Observer*> observers;
    if (stall_) observers.push_back(&*stall_);
    // A checkpoint commits the trace itself, and fails if that does.
    if (checkpoints_) observers.push_back(&*checkpoints_);
    if (trace_) observers.push_back(&*trace_);
    const ModelOptions& options = blueprint_->options;
    const Terms terms{loading_began, options.cycles.value_or(options.last_cycle()), host_.time_limit,
                      why_no_checkpoint_};

    Result result = drive_to_result(*run_, observers, terms, supervisor_);
    result.seconds.place = plan_.seconds_placing;
    result.seconds.load -= plan_.seconds_placing;
    result.ranks = ranks_started;
    result.peak_memory_bytes = gather_flat<std::uint64_t>(transport_, {peak_memory_bytes()});
    if (const auto warning = warning_of_fabric(result, *blueprint_)) supervisor_.warn(*warning);
    if (const std::string caution = caution_of_system(result, *blueprint_);
        transport_.is_root() && !caution.empty())
      supervisor_.warn(caution);
    if (trace_) {
      const std::string error = trace_->complete(result, blueprint_->model.flights.map());
      if (!error.empty()) result.late_error = error;
    }
    return result;
  }

 private:
  void begin_trace() {
    if (trace_) trace_->begin(*run_, blueprint_->kind.facts().costs);
  }

  void add_checkpoints(Simulation& simulation) {
    const Folders& folders = plan_.folders;
    if (broadcast_flat(transport_, folders.checkpoint.empty())) {
      why_no_checkpoint_ = "there is no --checkpoint DIR";
      return;
    }
    Checkpoint settings;
    on_root(transport_, [&] {
      save_changed_settings(plan_);
      settings = plan_.checkpoint_settings();
    });
    checkpoints_.emplace(transport_, simulation, folders.checkpoint, std::move(settings),
                         !folders.has_new_checkpoint_folder(), trace_ ? &*trace_ : nullptr);
  }

  void add_advice(const Program& program) {
    if (!program.caution.empty() && plan_.folders.resumed_from.empty()) supervisor_.warn(program.caution);
    if (!program.advice_on_stall.empty() && blueprint_->shape.variables >= program.least_variables_for_advice)
      stall_.emplace(*run_, program.advice_on_stall, supervisor_);
    warn_if_unlimited(program.warning_without_limit, blueprint_->options, host_, supervisor_);
  }

  Transport& transport_;
  const RunPlan& plan_;
  const HostOptions& host_;
  Supervisor& supervisor_;
  std::unique_ptr<Run> run_;
  /// The run's own.
  const Blueprint* blueprint_;
  std::optional<TraceRecorder> trace_;
  std::optional<Checkpointer> checkpoints_;
  std::optional<StallWatch> stall_;
  std::string why_no_checkpoint_;
};

}  // namespace

Result conduct_network(const Planner& make_plan, const HostOptions& host, Transport& transport,
                       Rank ranks_started, Supervisor& supervisor) {
  const auto loading_began = Clock::now();
  const std::vector<RankResources> ranks = survey_ranks(transport);
  RunPlan plan;
  on_root(transport, [&] { plan = make_plan(ranks); });
  for (const FolderLock& lock : plan.folders.locks) {
    if (!lock.warning().empty()) supervisor.warn(lock.warning());
  }
  if (supervisor.on_placed) supervisor.on_placed();
  return Conductor(transport, plan, host, ranks, supervisor).conduct(loading_began, ranks_started);
}

Result conduct_baseline(const Request& request, const RankResources& rank, Supervisor& supervisor) {
  const std::string subject = "--system " + request.model.system + " is no network";
  refuse_network_options(request, subject, supervisor);
  const auto loading_began = Clock::now();
  const Task task = read_input(request, InputKind::kProblem, supervisor).task;
  const auto& baseline = dynamic_cast<const Baseline&>(*task.solver);
  check_search_memory(baseline.bytes(task), AssignmentKind::of(task.problem).variables(task.problem), rank,
                      task.name);
  const std::unique_ptr<Run> run = make_baseline_run(task, read_start(task));
  warn_if_unlimited(baseline.warning_without_limit(task.options), task.options, request.host, supervisor);
  if (supervisor.on_placed) supervisor.on_placed();
  Result result = drive_to_result(
      *run, {}, {loading_began, task.options.cycles.value_or(kNever), request.host.time_limit, subject},
      supervisor);
  result.seconds.spent = {.compute = result.seconds.run};
  return result;
}

}  // namespace oscillon
