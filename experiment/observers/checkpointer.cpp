#include "experiment/observers/checkpointer.hpp"

#include <utility>

#include "actors/transport/collectives.hpp"
#include "io/checkpoint/checkpoint.hpp"

namespace oscillon {

void write_checkpoint(Transport& transport, Simulation& simulation, const std::string& folder,
                      Checkpoint head, TraceRecorder* trace) {
  // The trace goes first, so that it always reaches as far as the checkpoint.
  if (trace != nullptr) trace->commit();
  head.state = simulation.state();
  RecordLocations own;
  all_or_none(transport, [&] {
    CheckpointPartWriter part(folder, simulation.cycle(), transport.rank());
    simulation.save_tiles([&](TileId /*tile*/, const TileState& state) { part.add(state); });
    part.add(std::exchange(head.state.standing.holding, {}));
    own = part.finish();
  });
  head.records = {gather_flat(transport, own.tiles), gather_flat(transport, own.holdings)};
  on_root(transport, [&] { commit_checkpoint(folder, head); });
}

void renew_checkpoint(Transport& transport, const Simulation& simulation, const std::string& folder,
                      Checkpoint head, TraceRecorder* trace) {
  if (trace != nullptr) trace->commit();
  on_root(transport, [&] {
    Checkpoint old = read_checkpoint(folder);
    head.state = std::move(old.state);
    head.state.injections = simulation.injections();
    head.records = std::move(old.records);
    commit_checkpoint(folder, head);
  });
}

Checkpointer::Checkpointer(Transport& transport, Simulation& simulation, const RunPlan& plan,
                           TraceRecorder* trace)
    : transport_(transport),
      simulation_(simulation),
      plan_(plan),
      folder_(transport.broadcast(plan.folders.checkpoint)),
      first_cycle_(simulation.cycle()),
      injections_written_(simulation.injections().size()),
      trace_(trace) {
  if (!broadcast_flat(transport, plan.folders.has_new_checkpoint_folder())) written_ = first_cycle_;
}

void Checkpointer::wish(Wishes& own) {
  const Cycle cycle = simulation_.cycle();
  const Cycle every = plan_.folders.checkpoint_every;
  if (cycle > first_cycle_ && every > 0 && cycle % every == 0) own.checkpoint = true;
}

void Checkpointer::act(const Wishes& agreed) {
  if ((agreed.checkpoint || agreed.stop) && !simulation_.is_settled()) write();
}

void Checkpointer::write() {
  const Cycle cycle = simulation_.cycle();
  if (written_ == cycle && injections_written_ == simulation_.injections().size()) return;
  Checkpoint head = transport_.is_root() ? plan_.checkpoint_settings(folder_, cycle) : Checkpoint();
  if (written_ == cycle) {
    renew_checkpoint(transport_, simulation_, folder_, std::move(head), trace_);
  } else {
    write_checkpoint(transport_, simulation_, folder_, std::move(head), trace_);
  }
  written_ = cycle;
  injections_written_ = simulation_.injections().size();
}

}  // namespace oscillon
