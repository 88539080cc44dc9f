#include "experiment/conduct.hpp"

#include "actors/transport/collectives.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "experiment/plan/set_up.hpp"
#include "experiment/run/baseline_run.hpp"
#include "experiment/run/realtime_run.hpp"
#include "io/fabric/diagnosis.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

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

}  // namespace

Conductor::Conductor(const Planner& make_plan, const Request& request, Transport& transport,
                     Supervisor& supervisor)
    : transport_(transport), supervisor_(supervisor) {
  const auto began = Clock::now();
  const std::vector<RankResources> ranks = survey_ranks(transport);
  on_root(transport, [&] { plan_ = make_plan(ranks); });
  for (const FolderLock& lock : plan_.folders.locks) {
    if (!lock.warning().empty()) supervisor.warn(lock.warning());
  }
  if (supervisor.on_placed) supervisor.on_placed();
  start(request.host, ranks);
  if (trace_) trace_->begin(*run_, blueprint_->kind.facts().costs);
  const std::string why_no_checkpoint = add_checkpoints();
  if (transport.is_root()) add_advice(request);

  const ModelOptions& options = blueprint_->options;
  terms_ = {(request.is_steered ? request.model : options).cycles.value_or(options.last_cycle()),
            request.host.time_limit, why_no_checkpoint};
  supervise();
  seconds_loading_ = seconds_since(began) - plan_.seconds_placing;
}

void Conductor::start(const HostOptions& host, const std::vector<RankResources>& ranks) {
  Deployment deployment = set_up(transport_, plan_, host, ranks, supervisor_);
  blueprint_ = deployment.blueprint.get();
  if (broadcast_flat(transport_, plan_.folders.records()))
    trace_.emplace(transport_, plan_.folders.trace.value_or(TracePlan()), deployment);
  if (host.engine == EngineKind::kRealtime) {
    const RealtimeRun::Pace pace{host.period_ms, transport_.is_root() ? share_of_cores(ranks) : 1,
                                 supervisor_.on_warning};
    run_ = std::make_unique<RealtimeRun>(transport_, plan_.input.task, std::move(deployment),
                                         std::move(plan_.start.standing), pace);
  } else {
    run_ = std::make_unique<Simulation>(transport_, plan_.input.task, std::move(deployment),
                                        take_snapshot(transport_, plan_));
  }
}

std::string Conductor::add_checkpoints() {
  if (simulation() == nullptr) return "the realtime engine cannot make one";
  if (broadcast_flat(transport_, plan_.folders.checkpoint.empty())) return "there is no --checkpoint DIR";
  on_root(transport_, [&] { save_changed_settings(plan_); });
  checkpoints_.emplace(transport_, *simulation(), plan_, trace());
  return "";
}

void Conductor::add_advice(const Request& request) {
  const Program& program = blueprint_->program;
  if (!program.caution.empty() && plan_.folders.resumed_from.empty()) supervisor_.warn(program.caution);
  if (!program.advice_on_stall.empty() && blueprint_->shape.variables >= program.least_variables_for_advice)
    stall_.emplace(*run_, program.advice_on_stall, supervisor_);
  if (!request.is_steered)
    warn_if_unlimited(program.warning_without_limit, blueprint_->options, request.host, supervisor_);
}

void Conductor::supervise() {
  std::vector<Observer*> observers;
  if (stall_) observers.push_back(&*stall_);
  // A checkpoint commits the trace itself, and fails if that does.
  if (checkpoints_) observers.push_back(&*checkpoints_);
  if (trace_) observers.push_back(&*trace_);
  if (supervision_) seconds_running_ += supervision_->seconds();
  supervision_.emplace(*run_, observers, terms_, supervisor_);
}

void Conductor::leave_lost_folders() {
  if (!writes_files()) return;
  Folders& folders = plan_.folders;
  struct Losses {
    bool trace = false;
    bool checkpoint = false;
  } lost;
  std::erase_if(folders.locks, [&](const FolderLock& lock) {
    if (lock.is_in_place()) return false;
    supervisor_.warn(lock.folder().string() +
                     ": this folder has been moved or removed, so the run no longer writes there");
    (folders.trace && is_same_folder(lock.folder(), folders.trace->folder) ? lost.trace : lost.checkpoint) =
        true;
    return true;
  });
  lost = broadcast_flat(transport_, lost);
  if (!lost.trace && !lost.checkpoint) return;
  if (lost.trace) {
    if (checkpoints_) checkpoints_->forget_trace();
    trace_.reset();
    folders.trace.reset();
  }
  if (lost.checkpoint) {
    checkpoints_.reset();
    folders.checkpoint.clear();
  }
  supervise();
}

void Conductor::note_injections(std::uint64_t hash) {
  ModelOptions& options = plan_.input.task.options;
  options.injections = subdraw(options.injections, hash);
  if (trace_) trace_->set_options(to_json(options));
  supervision_->note_change();
}

Result Conductor::conclude(Rank ranks_started) {
  // A file that cannot be written must not withhold the answer.
  const std::string why_unsaved = error_of([&] { stop(); });
  Result result = run_->result();
  result.seconds.load = seconds_loading_;
  result.seconds.place = plan_.seconds_placing;
  result.seconds.run = seconds_running_ + supervision_->seconds();
  result.ranks = ranks_started;
  result.peak_memory_bytes = gather_flat<std::uint64_t>(transport_, {peak_memory_bytes()});
  if (const auto warning = warning_of_fabric(result, *blueprint_)) supervisor_.warn(*warning);
  if (const std::string caution = caution_of_system(result, *blueprint_);
      transport_.is_root() && !caution.empty())
    supervisor_.warn(caution);
  const std::string error =
      trace_ && why_unsaved.empty() ? trace_->complete(result, blueprint_->model.flights.map()) : why_unsaved;
  if (!error.empty()) result.late_error = error;
  return result;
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
  const double seconds_loading = seconds_since(loading_began);
  Supervision supervision(*run, {}, {task.options.cycles.value_or(kNever), request.host.time_limit, subject},
                          supervisor);
  supervision.drive();
  Result result = run->result();
  result.seconds.load = seconds_loading;
  result.seconds.run = supervision.seconds();
  result.seconds.spent = {.compute = result.seconds.run};
  return result;
}

}  // namespace oscillon
