#include "experiment/systems/built_in.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/rhythms.hpp"
#include "problems/tsp/rules.hpp"
#include "problems/tsp/tsp_kind.hpp"
#include "problems/tsp/wiring.hpp"

namespace oscillon {
namespace {

class TspSystem final : public System {
 public:
  TspSystem()
      : System(
            {.name = "tsp",
             .inputs = {&tsp_kind()},
             .summary = "The preprint's network of racing edges, which samples tours and favours short ones.",
             .parameters = {{"tours", 0, 0, std::uint64_t{1} << 53,
                             "stop after this many tours, spoilt ones included; 0 sets no such limit"}},
             // Late events spoil most of its tours.
             .wants_ideal_fabric = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override { return tsp_size(task.problem.as<Tsp>()); }
  [[nodiscard]] Network wire(const Task& task) const override { return wire_tsp(task.problem.as<Tsp>()); }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    Program program = program_of(TspEdge{}, TourCompletion{{}, options.oscillators.spread});
    if (options.params.at("tours") == 0) {
      program.warning_without_limit =
          "the network samples tours until Ctrl-C; to set a limit, give --param tours=N, --cycles or "
          "--time-limit";
    }
    return program;
  }

  void check_options(const ModelOptions& options) const override {
    require_ideal_oscillators("the system tsp sets its own rhythm, with a frequency for each distance",
                              options);
  }

  void check_engine(EngineKind engine) const override {
    if (engine != EngineKind::kRealtime) return;
    throw UserError(
        "the system tsp cannot run on --engine realtime, whose timers are too coarse for the races between "
        "its edges; use --engine virtual, with --delay for late events");
  }
};

}  // namespace

std::unique_ptr<Solver> tsp_system() {
  return std::make_unique<TspSystem>();
}

}  // namespace oscillon
