#pragma once

#include <memory>
#include <optional>

#include "actors/engine.hpp"
#include "actors/realtime/realtime_engine.hpp"
#include "actors/transport/transport.hpp"
#include "experiment/plan/run_plan.hpp"

namespace oscillon {

/// A network set up on all ranks and ready for its next cycle. Every rank makes one together. Only rank 0
/// has the plan and the survey of ranks; the plan's tiles are used up.
class Emulation {
 public:
  Emulation(Transport& transport, RunPlan& plan, const HostOptions& host,
            const std::vector<RankResources>& ranks, const Supervisor& supervisor);
  Emulation(const Emulation&) = delete;
  Emulation& operator=(const Emulation&) = delete;

  [[nodiscard]] const ModelOptions& options() const { return options_; }
  [[nodiscard]] const NetworkShape& shape() const { return shape_; }
  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] ProblemKind kind() const { return system_named(options_.system).input; }
  [[nodiscard]] std::uint32_t threads() const { return threads_; }
  [[nodiscard]] Cycle first_cycle() const { return first_cycle_; }
  /// For each rank; under 1 if ranks share a core.
  [[nodiscard]] double cores() const { return cores_; }
  // It has one or the other.
  Engine& engine() { return *engine_; }
  RealtimeEngine& realtime() { return *realtime_; }

 private:
  void agree_on_model(const LoadedInput& input, EngineKind engine);
  void begin_outputs(RunPlan& plan, const StageProgress& progress);
  std::unique_ptr<TileSource> own_tiles(LoadedInput& input, const std::vector<TileId>& bounds);
  void start_or_restore(const RunPlan& plan);

  Transport& transport_;
  ModelOptions options_;
  NetworkShape shape_;
  Program program_;
  std::optional<Model> model_;
  std::uint32_t threads_ = 1;
  double cores_ = 1;
  Cycle first_cycle_ = 0;
  std::unique_ptr<Engine> engine_;
  std::optional<RealtimeEngine> realtime_;
};

}  // namespace oscillon
