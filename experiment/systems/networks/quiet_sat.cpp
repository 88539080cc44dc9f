#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/sat/quiet_rules.hpp"
#include "problems/sat/quiet_wiring.hpp"

namespace oscillon {
namespace {

constexpr std::uint64_t kLongestRepeat = 65535;
/// Measured on random 3-SAT near the threshold, late in the search.
constexpr double kWakingShare = 0.05;

/// Often enough that about one belief in twenty is stale at worst, and never if none can be.
std::uint16_t repeat_for(const ModelOptions& options) {
  if (const double asked = options.params.at("repeat"); asked > 0) return static_cast<std::uint16_t>(asked);
  const double mishaps = chance_of_mishap(options);
  return mishaps == 0 ? 0 : static_cast<std::uint16_t>(std::clamp(0.25 / mishaps, 1.0, 64.0));
}

Program quiet_program(const ModelOptions& options, const std::vector<Word>& /*rule_data*/) {
  const std::uint16_t repeat = repeat_for(options);
  Program program = program_of(QuietVariable{{}, repeat}, QuietClause{{}, repeat, {}});
  if (repeat == 0) program.waking_share = kWakingShare;
  return program;
}

}  // namespace

System quiet_sat_system() {
  return {
      .name = "sat-quiet",
      .input = ProblemKind::kCnf,
      .summary =
          "Our network for large and hard formulas: probSAT among nodes that sleep until there is news.",
      .parameters = {{"repeat", 0, 0, kLongestRepeat,
                      "nodes repeat themselves every so many ticks; 0 suits it to the loss and delay"}},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return quiet_sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_quiet_sat(std::get<Cnf>(problem)); },
      .rule_data = nullptr,
      .program = quiet_program,
  };
}

}  // namespace oscillon
