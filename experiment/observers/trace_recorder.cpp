#include "experiment/observers/trace_recorder.hpp"

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "experiment/host/gather_nodes.hpp"
#include "io/trace/trace_fabric.hpp"
#include "io/trace/trace_folder.hpp"

namespace oscillon {
namespace {

TraceSettings broadcast_settings(Transport& transport, const TraceSettings& own) {
  TraceSettings settings;
  settings.level = broadcast_flat(transport, own.level);
  settings.nodes.ranges = from_bytes<NodeRange>(transport.broadcast(to_bytes(own.nodes.ranges)));
  settings.from = broadcast_flat(transport, own.from);
  const Cycle to = broadcast_flat(transport, own.to.value_or(-1));
  if (to >= 0) settings.to = to;
  settings.cycle_ps = broadcast_flat(transport, own.cycle_ps);
  settings.phase_interval = broadcast_flat(transport, own.phase_interval);
  return settings;
}

}  // namespace

TraceRecorder::TraceRecorder(Transport& transport, TracePlan plan, const Deployment& deployment)
    : transport_(transport), plan_(std::move(plan)), variables_(deployment.blueprint->shape.variables) {
  plan_.folder = transport.broadcast(plan_.folder.string());
  plan_.manifest.settings = broadcast_settings(transport, plan_.manifest.settings);
  plan_.is_new = broadcast_flat(transport, plan_.is_new);
  if (plan_.is_new) write_nodes(deployment);
}

void TraceRecorder::write_nodes(const Deployment& deployment) {
  const Model& model = deployment.blueprint->model;
  const std::size_t threads = (deployment.bounds.size() - 1) / transport_.size();
  const auto bounds = std::span(deployment.bounds).subspan(transport_.rank() * threads, threads + 1);
  std::vector<OfNode<NodeStart>> own;
  all_or_none(transport_, [&] {
    if (transport_.is_root()) start_ = std::make_unique<TraceStartWriter>(plan_.folder);
    for (TileId id = bounds.front(); id < bounds.back(); ++id) {
      const Tile tile = deployment.tiles->tile(id);
      const std::vector<Oscillator> oscillators = model.oscillators_on(tile);
      for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
        const Oscillator oscillator = oscillators[index];
        own.push_back(
            {tile.nodes[index],
             {id, Oscillator::picoseconds(oscillator.period), Oscillator::picoseconds(oscillator.phase)}});
      }
    }
  });
  gather_nodes<NodeStart>(transport_, std::move(own), model.shape.nodes,
                          [&](std::span<const NodeStart> nodes) { start_->add_nodes(nodes); });
}

void TraceRecorder::write_start(const Holding& own, std::optional<std::int64_t> cost) {
  std::vector<OfNode<Value>> rows(own.values.size());
  for (std::size_t place = 0; place < rows.size(); ++place)
    rows[place] = {own.variables[place], own.values[place]};
  gather_nodes<Value>(transport_, std::move(rows), variables_,
                      [&](std::span<const Value> values) { start_->add_values(values); });
  on_root(transport_, [&] {
    std::exchange(start_, nullptr)->commit(cost);
    commit_manifest(plan_.folder, plan_.manifest);
  });
}

void TraceRecorder::begin(Run& run, ProblemKind::Costs costs) {
  run_ = &run;
  committed_ = run.cycle();
  const Holding own = run.holding();
  const std::int64_t cost = broadcast_flat(transport_, transport_.is_root() ? run.score().cost : 0);
  if (plan_.is_new)
    write_start(own, costs == ProblemKind::Costs::kAlways ? std::optional(cost) : std::nullopt);
  all_or_none(transport_, [&] {
    if (transport_.is_root() && !plan_.is_new) rewind_trace(plan_.folder, committed_);
    TraceWriter& writer = writer_.emplace(plan_.folder, plan_.manifest.settings, transport_.rank(),
                                          transport_.size(), committed_);
    writer.start_values(own, costs == ProblemKind::Costs::kNone ? std::nullopt : std::optional(cost));
    if (plan_.manifest.settings.phase_interval > 0) phases_.emplace(run, writer, plan_.manifest.settings);
  });
}

void TraceRecorder::order(StepOrders& orders) {
  const TraceSettings& settings = plan_.manifest.settings;
  const CycleRange recorded{settings.from, settings.to.value_or(kNever)};
  // The values at the start of the recording follow from the changes before it.
  orders.changes = {0, recorded.to};
  orders.costs = recorded;
  if (settings.level >= TraceLevel::kEvents) orders.emissions = recorded;
  if (settings.level < TraceLevel::kPackets) return;
  orders.packets = recorded;
  orders.take_packets = [this](std::span<const PacketRecord> packets) {
    const Spell writing(transport_.stopwatch(), Activity::kOther);
    if (failure_in_step_.empty()) failure_in_step_ = error_of([&] { writer_->add_packets(packets); });
  };
}

void TraceRecorder::observe(const StepReport& report) {
  if (!failure_in_step_.empty()) throw UserError(failure_in_step_);
  writer_->add_values(report.changes);
  writer_->add_costs(report.costs, report.end);
  writer_->add_events(report.emissions);
  writer_->add_packets(report.packets);
  if (phases_) phases_->after_step();
}

void TraceRecorder::act(const Wishes& agreed) {
  if (agreed.stop) failure_ = error_of([this] { commit(); });
  if (!agreed.stop && phases_) phases_->before_step();
  if (!agreed.stop && std::exchange(is_complete_, false))
    on_root(transport_, [&] {
      TraceManifest reopened = rewind_trace(plan_.folder, committed_);
      reopened.options_json = std::move(plan_.manifest.options_json);
      plan_.manifest = std::move(reopened);
    });
}

void TraceRecorder::set_options(std::string json) {
  plan_.manifest.options_json = std::move(json);
  has_new_options_ = true;
}

void TraceRecorder::commit() {
  const Cycle end = run_->cycle();
  if (std::exchange(has_new_options_, false) && end == committed_)
    on_root(transport_, [&] { commit_manifest(plan_.folder, plan_.manifest); });
  if (end == committed_) return;
  std::vector<TracePart> parts;
  all_or_none(transport_, [&] {
    if (phases_) phases_->before_parts_close();
    parts = writer_->close_parts(end);
  });
  std::ranges::copy(gather_flat(transport_, parts), std::back_inserter(plan_.manifest.parts));
  plan_.manifest.end = committed_ = end;
  on_root(transport_, [&] { commit_manifest(plan_.folder, plan_.manifest); });
}

std::string TraceRecorder::complete(const Result& result, const FabricMap& map) {
  if (!failure_.empty()) return failure_;
  if (std::exchange(is_complete_, true)) return "";
  return error_of([&] {
    on_root(transport_, [&] {
      if (result.fabric) write_trace_fabric(plan_.folder, map, result, plan_.manifest);
      plan_.manifest.result_json = format_json(result);
      plan_.manifest.complete = true;
      commit_manifest(plan_.folder, plan_.manifest);
    });
  });
}

}  // namespace oscillon
