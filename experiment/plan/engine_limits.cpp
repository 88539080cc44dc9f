#include "experiment/plan/engine_limits.hpp"

#include <fmt/format.h>

#include "experiment/options/option_table.hpp"
#include "experiment/systems/rhythms.hpp"

namespace oscillon {

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints) {
  if (host.engine != EngineKind::kRealtime) {
    if (host.period_ms) throw UserError("--period-ms needs --engine realtime");
  } else if (uses_checkpoints) {
    throw UserError(
        "--engine realtime neither writes nor resumes checkpoints, since its nodes never stand at one "
        "instant; use --engine virtual");
  } else if (host.trace.level == TraceLevel::kPackets) {
    throw UserError(
        "--engine realtime does not follow packets from link to link; use --record events, or --engine "
        "virtual");
  }
}

void require_suitable_engine(const HostOptions& host, const System& system, const ModelOptions& options) {
  system.check_engine(host.engine);
  if (host.engine == EngineKind::kRealtime && options.fabric.sets_a_rate()) {
    throw UserError(
        "--engine realtime has no queues, so it runs only fabrics with no rate limit; use --engine virtual "
        "for "
        "this one");
  }
  if (host.engine == EngineKind::kRealtime && options.link_interval)
    throw UserError("--engine realtime does not count packets, so it takes no --link-interval");
  if (host.engine == EngineKind::kRealtime && !options.added_files.empty()) {
    throw UserError(
        "--engine realtime takes no --add, since its nodes never stand at the start of one cycle; use "
        "--engine virtual");
  }
}

void check_cycle_limit(const ModelOptions& options) {
  const Cycle most_cycles = options.last_cycle();
  if (options.cycles > most_cycles)
    throw UserError("--cycles: the limit is " + std::to_string(most_cycles) + " at this length of cycle");
  for (const AddedFile& added : options.added_files) {
    if (added.cycle >= most_cycles)
      throw UserError(fmt::format("--add: the last cycle is {} at this length of cycle", most_cycles - 1));
  }
}

void refuse_network_options(const Request& request, const std::string& subject,
                            const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  const auto ignore = [&](const std::string& name) {
    supervisor.warn(subject + ", so it takes no notice of --" + name);
  };
  const auto is_given = [&](const Option& option) { return request.given.contains(option.name); };
  for (const Option& option : all_options()) {
    if (option.group == OptionGroup::kFiles && is_given(option))
      throw UserError(subject + ", so it has no traces or checkpoints");
  }
  if (host.engine == EngineKind::kRealtime || host.period_ms)
    throw UserError(subject + ", so it cannot run in real time");
  require_ideal_oscillators(subject + " and has no oscillators", request.model);
  for (const Option& option : all_options()) {
    const bool shapes_network = option.group == OptionGroup::kLayout || option.group == OptionGroup::kModel;
    if (shapes_network && !option.is_for_baselines && is_given(option)) ignore(option.name);
  }
  if (host.engine != EngineKind::kVirtual) ignore("engine");
  if (host.threads > 1) ignore("threads");
}

}  // namespace oscillon
