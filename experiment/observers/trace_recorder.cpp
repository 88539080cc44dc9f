#include "experiment/observers/trace_recorder.hpp"

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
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
  return settings;
}

}  // namespace

TraceRecorder::TraceRecorder(Transport& transport, const Run& run, TracePlan plan, bool has_cost)
    : transport_(transport), run_(run), plan_(std::move(plan)), committed_(run.cycle()) {
  plan_.folder = transport.broadcast(plan_.folder.string());
  plan_.manifest.settings = broadcast_settings(transport, plan_.manifest.settings);
  all_or_none(transport, [&] {
    writer_.emplace(plan_.folder, plan_.manifest.settings, transport.rank(), committed_);
    if (!transport.is_root()) return;
    if (!plan_.is_new) rewind_trace(plan_.folder, committed_);
    writer_->start_values(run.score().values, has_cost ? std::optional(run.score().cost) : std::nullopt);
  });
}

void TraceRecorder::order(StepOrders& orders) {
  const TraceSettings& settings = plan_.manifest.settings;
  const CycleRange recorded{settings.from, settings.to.value_or(kNever)};
  if (settings.level >= TraceLevel::kEvents) orders.emissions = recorded;
  if (settings.level >= TraceLevel::kPackets) orders.packets = recorded;
}

void TraceRecorder::observe(const StepReport& report) {
  if (report.opening) writer_->add_cost(report.opening->time, report.opening->cost);
  if (transport_.is_root()) writer_->add_values(report.changes, report.costs);
  writer_->add_events(report.emissions);
  writer_->add_packets(report.packets);
}

void TraceRecorder::act(const Wishes& agreed) {
  if (agreed.stop) failure_ = error_of([this] { commit(); });
}

void TraceRecorder::commit() {
  const Cycle end = run_.cycle();
  if (end == committed_) return;
  std::vector<TracePart> parts;
  all_or_none(transport_, [&] { parts = writer_->close_parts(end); });
  std::ranges::copy(gather_flat(transport_, parts), std::back_inserter(plan_.manifest.parts));
  plan_.manifest.end = committed_ = end;
  on_root(transport_, [&] { commit_manifest(plan_.folder, plan_.manifest); });
}

std::string TraceRecorder::complete(const Result& result, const FabricMap& map) {
  if (!failure_.empty()) return failure_;
  return error_of([&] {
    on_root(transport_, [&] {
      if (result.fabric) write_trace_fabric(plan_.folder, map, result.fabric_tally, plan_.manifest);
      plan_.manifest.result_json = format_json(result);
      plan_.manifest.complete = true;
      commit_manifest(plan_.folder, plan_.manifest);
    });
  });
}

}  // namespace oscillon
