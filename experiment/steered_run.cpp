#include "experiment/steered_run.hpp"

#include <fmt/format.h>

#include "actors/transport/collectives.hpp"
#include "experiment/systems/catalogue.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/network/placement_file.hpp"
#include "io/text/json.hpp"

namespace oscillon {
namespace {

const Request& steered(Request& request, const Transport& transport) {
  if (names_baseline(request.model.system))
    throw UserError("--system " + request.model.system +
                    " is no network, so it cannot be stepped; use solve");
  if (request.host.engine == EngineKind::kRealtime)
    throw UserError(
        "--engine realtime cannot be stepped, since its nodes never stand at one instant; use solve");
  if (request.host.engine == EngineKind::kReference && transport.size() > 1)
    throw UserError("--engine reference is stepped on one rank only; use solve, or --no-mpi");
  request.is_steered = true;
  return request;
}

}  // namespace

SteeredRun::SteeredRun(Request request, From from, Transport& transport, Supervisor& supervisor)
    : transport_(transport),
      supervisor_(supervisor),
      conductor_([&](const auto& ranks) { return plan(request, from, ranks); }, steered(request, transport),
                 transport, supervisor),
      simulation_(*conductor_.simulation()) {
  take_stock();
}

RunPlan SteeredRun::plan(const Request& request, From from, const std::vector<RankResources>& ranks) {
  RunPlan made = from == From::kCheckpoint ? plan_resumed_run(request, ranks, supervisor_)
                                           : plan_new_run(request, InputKind::kEither, ranks, supervisor_);
  if (from == From::kCheckpoint)
    checkpoints_[std::filesystem::weakly_canonical(request.input)] = mark_in(request.input);
  if (const std::string& path = made.input.compiled_path; path.empty()) {
    tile_of_ = std::make_shared<const std::vector<TileId>>(tiles_of_nodes(*made.input.tiles));
  } else {
    compiled_.reset(std::fopen(path.c_str(), "rbe"));
    if (!compiled_) throw_file_error(path, "open");
  }
  return made;
}

void SteeredRun::advance(std::optional<Cycle> cycles) {
  const Cycle pause = cycles ? cycle() + std::min(*cycles, kEndOfTime)
                             : conductor_.blueprint().options.cycles.value_or(kNever);
  if (pause <= cycle() || is_settled()) return;
  conductor_.leave_lost_folders();
  simulation_.start_clock();
  std::exception_ptr refusal;
  try {
    conductor_.drive(pause);
  } catch (const UserError&) {
    refusal = std::current_exception();
  }
  simulation_.stop_clock();
  take_stock();
  if (refusal) std::rethrow_exception(refusal);
}

void SteeredRun::take_stock() {
  // So that one rank alone may ask.
  if (transport_.size() > 1)
    values_ = from_bytes<Value>(transport_.broadcast(to_bytes(simulation_.values())));
  const ProblemKind::Costs costs = conductor_.blueprint().kind.facts().costs;
  std::optional<std::int64_t> cost;
  if (costs == ProblemKind::Costs::kAlways && !is_settled()) {
    cost = simulation_.score().cost;
  } else if (costs != ProblemKind::Costs::kNone) {
    cost = simulation_.answer().cost;
  }
  cost_ = broadcast_flat(transport_, cost);
}

std::vector<Value> SteeredRun::values() {
  return transport_.size() > 1 ? values_ : simulation_.values();
}

std::vector<std::string> SteeredRun::from_root(const std::function<std::vector<std::string>()>& texts) {
  return Json::parse(transport_.broadcast(transport_.is_root() ? json_text(texts()) : ""));
}

std::vector<std::string> SteeredRun::names() {
  return from_root([&] { return task().encoded.kind().node_names(task().encoded); });
}

std::vector<std::string> SteeredRun::labels() {
  return from_root([&] { return task().labels ? *task().labels : std::vector<std::string>(); });
}

void SteeredRun::inject(std::span<const std::int64_t> nodes, std::int64_t port) {
  const NodeId count = conductor_.blueprint().shape.nodes;
  Port input = 0;
  on_root(transport_, [&] {
    if (!doorway_) doorway_ = task().system().doorway(task());
    if (port < 1 || port > kMaxPort)
      throw UserError(fmt::format("there is no input {}: they count from 1", port));
    for (const std::int64_t node : nodes) {
      if (node < 0 || node >= count)
        throw UserError(fmt::format("there is no node {}: the network has {}, with ids from 0", node, count));
      input = doorway_(static_cast<NodeId>(node), static_cast<Port>(port));
    }
  });
  input = broadcast_flat(transport_, input);
  if (is_settled())
    supervisor_.warn("this run has its answer, so it takes no events; --keep-going lets a run go on");
  if (is_settled() || nodes.empty()) return;
  simulation_.inject({nodes.begin(), nodes.end()}, input);
  std::uint64_t hash = subdraw(cycle(), input);
  for (const std::int64_t node : nodes) hash = subdraw(hash, node);
  conductor_.note_injections(hash);
}

SteeredRun::Mark SteeredRun::mark_in(const std::string& folder) {
  const Checkpoint head = read_checkpoint(folder);
  return {head.network_fingerprint, head.state.cycle, head.state.standing.flips.digest, head.options_json};
}

std::optional<SteeredRun::Mark> SteeredRun::own_checkpoint_in(const std::string& folder) const {
  if (!holds_checkpoint(folder)) return std::nullopt;
  const auto found = checkpoints_.find(std::filesystem::weakly_canonical(folder));
  if (found == checkpoints_.end() || found->second != mark_in(folder)) return std::nullopt;
  return found->second;
}

std::uint64_t SteeredRun::store_network_in(const std::string& folder) const {
  const LoadedInput& own = conductor_.plan().input;
  LoadedInput input{own.task, nullptr, "", own.fingerprint};
  if (tile_of_) {
    input.task.given_tiles = tile_of_;
    input.tiles = place_task(input.task, supervisor_.on_stage);
  } else {
    input.compiled_path = "/proc/self/fd/" + std::to_string(::fileno(compiled_.get()));
  }
  store_network(input, std::filesystem::path(folder) / kNetworkFileName, supervisor_.on_stage);
  return input.fingerprint;
}

void SteeredRun::checkpoint(const std::string& folder) {
  conductor_.leave_lost_folders();
  const RunPlan& plan = conductor_.plan();
  const std::string& standing_folder = plan.folders.checkpoint;
  if (broadcast_flat(transport_, !standing_folder.empty() && is_same_folder(folder, standing_folder)))
    return conductor_.checkpoints()->write();

  Folders claimed;
  Checkpoint head;
  bool has_this_cycle = false;
  on_root(transport_, [&] {
    head = plan.checkpoint_settings(folder, cycle());
    if (const std::optional<Mark> earlier = own_checkpoint_in(folder)) {
      claimed.locks.emplace_back(folder);
      head.network_fingerprint = earlier->network_fingerprint;
      has_this_cycle = earlier->cycle == cycle();
    } else {
      claimed.checkpoint = folder;
      claimed.claim();
      head.network_fingerprint = store_network_in(folder);
    }
    if (const std::string warning = claimed.locks.back().warning(); !warning.empty())
      supervisor_.warn(warning);
  });
  if (broadcast_flat(transport_, has_this_cycle)) {
    renew_checkpoint(transport_, simulation_, folder, std::move(head), conductor_.trace());
  } else {
    write_checkpoint(transport_, simulation_, folder, std::move(head), conductor_.trace());
  }
  on_root(transport_, [&] { checkpoints_[std::filesystem::weakly_canonical(folder)] = mark_in(folder); });
}

Result SteeredRun::result() {
  conductor_.leave_lost_folders();
  simulation_.start_clock();
  return conductor_.conclude(transport_.size());
}

void SteeredRun::finish() {
  conductor_.leave_lost_folders();
  if (conductor_.trace() == nullptr) return conductor_.stop();
  if (const std::string error = result().late_error; !error.empty()) throw UserError(error);
}

}  // namespace oscillon
