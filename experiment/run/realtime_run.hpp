#pragma once

#include <functional>
#include <optional>

#include "actors/realtime/realtime_engine.hpp"
#include "actors/transport/local_transport.hpp"
#include "experiment/host/deployment.hpp"
#include "experiment/judge/panel.hpp"
#include "experiment/run/run.hpp"

namespace oscillon {

/// A network on the real-time engine. Its actors never wait, so a step only takes a millisecond's news, the
/// ranks do not step together, and a wish to stop is granted once the actors of all have come to rest.
class RealtimeRun final : public Run {
 public:
  struct Pace {
    /// Left out, it is chosen so that the hosts keep up.
    std::optional<double> period_ms;
    /// For each rank; under 1 if ranks share a core.
    double cores;
    /// Told once if the hosts do not keep up.
    std::function<void(const std::string&)> warn;
  };

  /// Only rank 0 needs the task and the standing.
  RealtimeRun(Transport& transport, const Task& task, Deployment deployment, Standing start, Pace pace);

  /// The first one's orders hold for all.
  StepReport step(const StepOrders& orders) override;
  Wishes agree(Wishes own, const std::string& failure) override;

  [[nodiscard]] Cycle cycle() const override { return cycle_; }
  [[nodiscard]] bool is_settled() const override { return transport_.is_root() && goal().is_settled(); }
  [[nodiscard]] const Score& score() const override { return goal().score(); }
  [[nodiscard]] Holding holding() const override {
    return transport_.is_root() ? panel_->referee().jury().holding() : Holding();
  }
  std::vector<NodePhase> phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted) override {
    return engine_.phases(cycle, is_wanted);
  }
  RunProgress progress() override {
    return {cycle_, transport_.is_root() ? goal().progress() : "", news_.delivered};
  }
  /// Once it has stopped.
  Result result() override;

 private:
  [[nodiscard]] const Goal& goal() const { return panel_->referee().goal(); }
  [[nodiscard]] Time cycle_length() const { return blueprint_->options.oscillators.cycle; }
  void begin(const StepOrders& orders);
  void judge(Referee& referee, Time begin);
  void finish();
  void warn_once(const RealtimeEngine::Overload& overload);

  Transport& transport_;
  std::unique_ptr<const Blueprint> blueprint_;
  std::uint32_t threads_;
  Pace pace_;
  RealtimeEngine engine_;
  /// Ranks that do not step together cannot share the judging, so rank 0 does it alone.
  std::unique_ptr<Transport> alone_ = std::move(make_local_transports(1).front());
  Crew crew_{1, alone_->stopwatch()};
  std::optional<Panel> panel_;

  std::optional<Clock::time_point> began_;
  bool stop_wanted_ = false;
  bool warned_ = false;
  Cycle cycle_ = 0;
  RealtimeEngine::News news_;
  RealtimeEngine::Outcome outcome_;
};

}  // namespace oscillon
