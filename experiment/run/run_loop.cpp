#include "experiment/run/run_loop.hpp"

#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/checkpoint.hpp"

namespace oscillon {

RunLoop::RunLoop(Transport& transport, RunPlan& plan, Emulation& emulation, const HostOptions& host,
                 Supervisor& supervisor)
    : transport_(transport),
      plan_(plan),
      emulation_(emulation),
      supervisor_(supervisor),
      checkpoint_folder_(broadcast(transport, plan.checkpoint_folder)),
      observers_(transport, plan, emulation, host.time_limit, supervisor),
      cycle_(emulation.first_cycle()) {
  on_root(transport, [&] { save_changed_settings(plan); });
}

void RunLoop::run() {
  while (true) {
    const Verdict verdict = confer();
    if (verdict.fail) {
      all_or_none(transport_, [&] {
        if (!error_.empty()) throw UserError(error_);
      });
    }
    if (verdict.report_progress) report_progress();
    if (verdict.checkpoint) {
      // The trace goes first, so that it always reaches as far as the checkpoint.
      if (TraceRecorder* trace = observers_.trace()) trace->commit(cycle_);
      write_checkpoint();
    } else if (verdict.stop) {
      // No checkpoint holds this result.
      observers_.commit_last_cycles(cycle_);
    }
    if (verdict.stop) return;
    run_cycle(verdict);
  }
}

void RunLoop::run_cycle(const Verdict& verdict) {
  if (Referee* referee = observers_.referee()) {
    if (verdict.stimulus != 0) referee->monitor().note_restart();
    if (verdict.adds) attempt([this] { observers_.admit_addition(); });
  }
  TraceRecorder* trace = observers_.trace();
  const bool traces_emissions = trace != nullptr && trace->wants_emissions(cycle_);
  const bool traces_packets = trace != nullptr && trace->wants_packets(cycle_);
  std::vector<Stimulus> stimuli;
  if (verdict.stimulus != 0) stimuli.push_back(Stimulus::for_variables(verdict.stimulus));
  if (verdict.adds) stimuli.push_back(*emulation_.program().addition_cue);
  emulation_.engine().run_cycle({.stimuli = stimuli,
                                 .log_emissions = traces_emissions || observers_.tallies_ports(),
                                 .log_packets = traces_packets},
                                log_);
  ++cycle_;
  observers_.tally(log_.emissions);
  if (traces_emissions) attempt([&] { trace->writer().add_events(log_.emissions); });
  if (traces_packets) attempt([&] { trace->writer().add_packets(log_.packets); });
}

Verdict RunLoop::confer() {
  const bool checkpoint_wanted =
      supervisor_.checkpoint_wanted && supervisor_.checkpoint_wanted.exchange(false);
  const Remarks remarks =
      gather_log({log_.runaway, !error_.empty(), supervisor_.stop_wanted, checkpoint_wanted});
  Verdict verdict{.fail = true};
  if (Referee* referee = observers_.referee()) {
    attempt([&] {
      referee->monitor().take_proof(log_.changes);
      observers_.follow(log_.changes);
      verdict = referee->judge(cycle_, remarks);
    });
  }
  return broadcast_flat(transport_, verdict);
}

Remarks RunLoop::gather_log(Remarks own) {
  if (!transport_.is_root()) {
    Bytes message;
    append_flat<Remarks>(message, {&own, 1});
    append_flat<Record>(message, log_.changes);
    transport_.send(0, std::move(message));
    return own;
  }
  for (Rank rank = 1; rank < transport_.size(); ++rank) {
    const Bytes message = transport_.receive(rank);
    own.add(read_flat<Remarks>(message));
    append_from_bytes(log_.changes, std::string_view(message).substr(sizeof(Remarks)));
  }
  if (transport_.size() > 1) sort_records(log_.changes);
  return own;
}

RunState RunLoop::gather_state(bool with_tables) {
  Engine& engine = emulation_.engine();
  RunState state{.cycle = cycle_,
                 .score = {},
                 .events = plan_.state.events,
                 .cross_rank_events = plan_.state.cross_rank_events,
                 .port_counts = observers_.gather_port_counts(),
                 .fabric = plan_.state.fabric};
  // What was in flight at a resume is in the engines' queues again.
  state.events.in_flight = 0;
  for (const EventCounts& counts : gather_flat<EventCounts>(transport_, {engine.counts()}))
    state.events += counts;
  for (const auto events : gather_flat<std::uint64_t>(transport_, {engine.events_to_other_ranks()})) {
    state.cross_rank_events += events;
  }
  for (const Bytes& tally : gather(transport_, encode(engine.fabric_tally(with_tables))))
    state.fabric += decode<FabricTally>(tally);
  return state;
}

void RunLoop::write_checkpoint() {
  Checkpoint checkpoint;
  all_or_none(transport_, [&] {
    CheckpointPartWriter part(checkpoint_folder_, cycle_, transport_.rank());
    emulation_.engine().save([&](TileId /*tile*/, const TileState& state) { part.add(state); });
    checkpoint.tiles = part.finish();
  });
  checkpoint.tiles = gather_flat(transport_, checkpoint.tiles);
  checkpoint.state = gather_state(false);
  on_root(transport_, [&] {
    checkpoint.options_json = to_json(emulation_.options());
    checkpoint.network_fingerprint = plan_.input.fingerprint;
    checkpoint.every = plan_.checkpoint_every;
    checkpoint.trace = link_to_trace(plan_);
    checkpoint.state.score = observers_.referee()->monitor().score();
    commit_checkpoint(checkpoint_folder_, checkpoint);
  });
}

void RunLoop::report_progress() {
  RunProgress progress{.cycles = cycle_, .violated = std::nullopt, .delivered = 0};
  for (const EventCounts& counts : gather_flat<EventCounts>(transport_, {emulation_.engine().counts()})) {
    progress.delivered += counts.delivered;
  }
  if (!transport_.is_root()) return;
  const Score& score = observers_.referee()->monitor().score();
  if (emulation_.kind() != ProblemKind::kTable && emulation_.kind() != ProblemKind::kTsp)
    progress.violated = score.cost;
  if (!score.tours.best.empty()) progress.best_length = score.tours.best_length;
  supervisor_.on_progress(progress);
}

void RunLoop::conclude(Result& result) {
  const auto began = Clock::now();
  const RunState state = gather_state(true);
  result.seconds.fabric = seconds_since(began);
  observers_.conclude(cycle_, result);
  if (!transport_.is_root()) return;
  result.events = state.events;
  result.cross_rank_events = state.cross_rank_events;
  result.fabric = figures_of(emulation_.model().flights.map(), state.fabric, cycle_,
                             emulation_.options().oscillators.cycle);
  fabric_tally_ = state.fabric;
}

void RunLoop::complete_trace(const Result& result) {
  TraceRecorder* trace = observers_.trace();
  if (trace == nullptr) return;
  trace->store_fabric(emulation_.model().flights.map(), fabric_tally_);
  trace->mark_complete(format_json(result));
}

}  // namespace oscillon
