#include "experiment/host/blueprint.hpp"

#include "actors/transport/collectives.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/delivery.hpp"
#include "io/checkpoint/archive.hpp"

namespace oscillon {
namespace {

constexpr double kLossToExpectInRealTime = 0.01;

Program share_program(Transport& transport, const Task& task, ModelOptions options, EngineKind engine) {
  const bool is_root = transport.is_root();
  const System& system = is_root ? task.system() : dynamic_cast<const System&>(solver_named(options.system));
  const Bytes rule_data = transport.broadcast(is_root ? to_bytes(system.rule_data(task)) : "");
  // An overloaded real-time engine sheds events, so the rules must be ready for some loss.
  if (engine == EngineKind::kRealtime) options.loss = std::max(options.loss, kLossToExpectInRealTime);
  return system.program(options, from_bytes<Word>(rule_data));
}

}  // namespace

Blueprint::Blueprint(Transport& transport, const Task& task, const TileSource* tiles, EngineKind engine_kind,
                     bool may_log_packets)
    : engine(engine_kind),
      options(options_in(transport.broadcast(transport.is_root() ? to_json(task.options) : ""), "rank 0")),
      shape(decode<NetworkShape>(transport.broadcast(transport.is_root() ? encode(tiles->shape()) : ""))),
      counts_emissions(
          broadcast_flat(transport, transport.is_root() && task.encoded.kind().facts().counts_emissions)),
      program(share_program(transport, task, options, engine)),
      model{*program.rules,
            shape,
            Oscillators(options.oscillators, options.seed),
            flights_of(options, shape.tile_count()),
            RandomStream(options.seed, Purpose::kStartState),
            program.budget_factor,
            broadcast_flat(transport, may_log_packets)} {}

}  // namespace oscillon
