#pragma once

#include <string>
#include <string_view>

#include "experiment/supervisor.hpp"

namespace oscillon {

/// Progress on standard error: one line that is rewritten on a terminal, or a line now and then in a log.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  [[nodiscard]] bool on_terminal() const { return on_terminal_; }

  void show_stage(std::string_view stage, double fraction);
  void show_run(const RunProgress& progress);
  void show_count(const std::string& text);
  /// Makes way for other output.
  void clear();

 private:
  [[nodiscard]] bool is_due(std::string_view stage) const;
  void show(std::string_view stage, const std::string& text);

  bool on_terminal_;
  bool line_is_open_ = false;
  std::string stage_;
  Clock::time_point shown_at_ = Clock::now();
  std::uint64_t delivered_when_shown_ = 0;
};

}  // namespace oscillon
