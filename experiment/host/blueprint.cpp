#include "experiment/host/blueprint.hpp"

#include <algorithm>

#include "actors/transport/collectives.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/delivery.hpp"
#include "io/checkpoint/archive.hpp"

namespace oscillon {
namespace {

constexpr double kLossToExpectInRealTime = 0.01;

const ProblemKind& share_kind(Transport& transport, const Task& task, const System& system) {
  const std::vector<const ProblemKind*>& kinds = system.facts().inputs;
  const std::ptrdiff_t own =
      transport.is_root() ? std::ranges::find(kinds, &task.encoded.kind()) - kinds.begin() : 0;
  return *kinds.at(broadcast_flat(transport, own));
}

std::vector<Cycle> share_addition_cycles(Transport& transport, const Task& task) {
  std::vector<Cycle> cycles(task.additions.size());
  std::ranges::transform(task.additions, cycles.begin(), &Addition::cycle);
  return from_bytes<Cycle>(transport.broadcast(to_bytes(cycles)));
}

Program share_program(Transport& transport, const Task& task, const System& system, ModelOptions options,
                      EngineKind engine) {
  const Bytes rule_data = transport.broadcast(transport.is_root() ? to_bytes(task.rule_data()) : "");
  // An overloaded real-time engine sheds events, so the rules must be ready for some loss.
  if (engine == EngineKind::kRealtime) options.loss = std::max(options.loss, kLossToExpectInRealTime);
  return system.program(options, from_bytes<Word>(rule_data));
}

std::vector<NodeId> share_spared_variables(Transport& transport, const Task& task, const Program& program) {
  if (program.restart_flips == 0 && program.restart_cycles == 0) return {};
  std::vector<NodeId> variables(task.encoded_fixed.entries().size());
  std::ranges::transform(task.encoded_fixed.entries(), variables.begin(), &FixedValues::Entry::variable);
  return from_bytes<NodeId>(transport.broadcast(to_bytes(variables)));
}

}  // namespace

Blueprint::Blueprint(Transport& transport, const Task& task, const TileSource* tiles, EngineKind engine_kind,
                     bool may_log_packets)
    : engine(engine_kind),
      options(options_in(transport.broadcast(transport.is_root() ? to_json(task.options) : ""), "rank 0")),
      system(transport.is_root() ? task.system() : dynamic_cast<const System&>(solver_named(options.system))),
      kind(share_kind(transport, task, system)),
      addition_cycles(share_addition_cycles(transport, task)),
      shape(decode<NetworkShape>(transport.broadcast(transport.is_root() ? encode(tiles->shape()) : ""))),
      program(share_program(transport, task, system, options, engine)),
      spared_by_restarts(share_spared_variables(transport, task, program)),
      model{*program.rules,
            shape,
            Oscillators(options.oscillators, options.seed),
            flights_of(options, shape.tile_count()),
            RandomStream(options.seed, Purpose::kStartState),
            program.budget_factor,
            broadcast_flat(transport, may_log_packets)} {}

}  // namespace oscillon
