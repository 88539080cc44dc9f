#pragma once

#include <optional>
#include <string>

#include "experiment/run/driver.hpp"

namespace oscillon {

/// On rank 0, gives a system's advice once if the search has stalled.
class StallWatch final : public Observer {
 public:
  StallWatch(const Run& run, std::string advice, const Supervisor& supervisor);

  void observe(const StepReport& report) override;

 private:
  const Run& run_;
  std::string advice_;
  const Supervisor& supervisor_;
  /// The best cost is compared each time that the run has doubled in length.
  Cycle next_check_;
  std::optional<std::int64_t> best_at_last_check_;
};

}  // namespace oscillon
