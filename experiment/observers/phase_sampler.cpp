#include "experiment/observers/phase_sampler.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {

PhaseSampler::PhaseSampler(Run& run, TraceWriter& writer, const TraceSettings& settings)
    : run_(run),
      writer_(writer),
      settings_(settings),
      latest_(run.cycle()),
      due_(latest_ <= settings.from ? settings.from : due_after(latest_)) {}

Cycle PhaseSampler::due_after(Cycle cycle) const {
  const Cycle to = settings_.to.value_or(kNever);
  return cycle >= to ? kNever
                     : std::min(to, (cycle / settings_.phase_interval + 1) * settings_.phase_interval);
}

std::vector<NodePhase> PhaseSampler::phases_at(Cycle cycle) {
  return run_.phases(cycle, [this](NodeId node) { return settings_.nodes.passes(node); });
}

void PhaseSampler::write(Cycle cycle) {
  writer_.add_phases(cycle, opening_ ? *std::exchange(opening_, std::nullopt) : phases_at(cycle));
  latest_ = cycle;
  due_ = due_after(cycle);
}

void PhaseSampler::before_step() {
  if (run_.cycle() == settings_.from && !opening_) opening_ = phases_at(settings_.from);
}

void PhaseSampler::after_step() {
  while (run_.cycle() > settings_.from && due_ <= run_.cycle()) write(due_);
}

void PhaseSampler::before_parts_close() {
  after_step();
  if (run_.cycle() > std::max(settings_.from, latest_) && due_ != kNever) write(run_.cycle());
}

}  // namespace oscillon
