#include "experiment/observers/checkpointer.hpp"

#include <utility>

#include "actors/transport/collectives.hpp"
#include "io/checkpoint/checkpoint.hpp"

namespace oscillon {

Checkpointer::Checkpointer(Transport& transport, Simulation& simulation, const std::string& folder,
                           Checkpoint head, bool is_up_to_date, TraceRecorder* trace)
    : transport_(transport),
      simulation_(simulation),
      folder_(transport.broadcast(folder)),
      head_(std::move(head)),
      first_cycle_(simulation.cycle()),
      began_up_to_date_(broadcast_flat(transport, is_up_to_date)),
      trace_(trace) {}

void Checkpointer::wish(Wishes& own) {
  const Cycle cycle = simulation_.cycle();
  if (cycle > first_cycle_ && head_.every > 0 && cycle % head_.every == 0) own.checkpoint = true;
}

void Checkpointer::act(const Wishes& agreed) {
  if (!(agreed.checkpoint || agreed.stop) || simulation_.is_settled()) return;
  if (began_up_to_date_ && simulation_.cycle() == first_cycle_) return;
  // The trace goes first, so that it always reaches as far as the checkpoint.
  if (trace_ != nullptr) trace_->commit();
  write();
}

void Checkpointer::write() {
  Checkpoint checkpoint = head_;
  checkpoint.state = simulation_.state();
  RecordLocations own;
  all_or_none(transport_, [&] {
    CheckpointPartWriter part(folder_, simulation_.cycle(), transport_.rank());
    simulation_.save_tiles([&](TileId /*tile*/, const TileState& state) { part.add(state); });
    part.add(std::exchange(checkpoint.state.standing.holding, {}));
    own = part.finish();
  });
  checkpoint.records = {gather_flat(transport_, own.tiles), gather_flat(transport_, own.holdings)};
  on_root(transport_, [&] { commit_checkpoint(folder_, checkpoint); });
}

}  // namespace oscillon
