#include "experiment/run/observers.hpp"

#include "actors/transport/collectives.hpp"

namespace oscillon {

Observers::Observers(Transport& transport, RunPlan& plan, const Emulation& emulation,
                     std::optional<double> time_limit, const Supervisor& supervisor)
    : transport_(transport),
      problem_(plan.input.problem),
      tallies_ports_(emulation.kind() == ProblemKind::kTable) {
  if (broadcast_flat(transport, plan.trace && !plan.trace->is_finished)) {
    trace_.emplace(transport, plan.trace.value_or(TracePlan()), emulation.first_cycle(), plan.state.score,
                   !tallies_ports_);
  }
  on_root(transport, [&] { referee_.emplace(plan, emulation.program(), time_limit, supervisor); });
  tally_.add(plan.state.port_counts);
}

void Observers::tally(std::span<const Record> emissions) {
  if (tallies_ports_) tally_.add(emissions);
}

std::vector<PortCount> Observers::gather_port_counts() {
  return gather_flat(transport_, tally_.counts());
}

void Observers::follow(std::span<const Record> changes) {
  Monitor& monitor = referee_->monitor();
  monitor.follow(changes);
  if (trace_) trace_->writer().add_values(changes, monitor.costs());
}

void Observers::admit_addition() {
  const Time time = referee_->admit_addition();
  if (trace_) trace_->writer().add_cost(time, referee_->monitor().score().cost);
}

void Observers::commit_last_cycles(Cycle end) {
  if (trace_) trace_error_ = error_of([&] { trace_->commit(end); });
}

void Observers::conclude(Cycle cycle, Result& result) {
  PortTally all_ranks;
  all_ranks.add(gather_port_counts());
  result.trace_error = trace_error_;
  if (!referee_) return;
  referee_->conclude(cycle, result);
  if (tallies_ports_) result.emitted_by_port = all_ranks.by_name(std::get<TableNetwork>(problem_));
}

}  // namespace oscillon
