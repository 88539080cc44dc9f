#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <utility>

namespace oscillon {
namespace {

constexpr std::string_view kEraseLine = "\r\033[K";
constexpr std::string_view kRunning = "running";

}  // namespace

ProgressLine::ProgressLine() : on_terminal_(::isatty(STDERR_FILENO) != 0) {}

void ProgressLine::show_stage(std::string_view stage, double fraction) {
  if (!is_due(stage)) return;
  show(stage, fraction < 0 ? std::string(stage) : fmt::format("{} {:.0f}%", stage, 100 * fraction));
}

void ProgressLine::show_run(const RunProgress& progress) {
  if (!is_due(kRunning)) return;
  std::string text = fmt::format("cycle {}", progress.cycles);
  if (!progress.standing.empty()) text += ", " + progress.standing;
  const std::uint64_t delivered =
      progress.delivered - std::exchange(delivered_when_shown_, progress.delivered);
  if (stage_ == kRunning) {
    text +=
        fmt::format(", {:.1f} M events/s", static_cast<double>(delivered) / seconds_since(shown_at_) / 1e6);
  }
  show(kRunning, text);
}

void ProgressLine::show_count(const std::string& text) {
  if (is_due(kRunning)) show(kRunning, text);
}

void ProgressLine::clear() {
  if (std::exchange(line_is_open_, false)) std::cerr << kEraseLine;
}

bool ProgressLine::is_due(std::string_view stage) const {
  return stage != stage_ || seconds_since(shown_at_) >= (on_terminal_ ? 0.1 : 5.0);
}

void ProgressLine::show(std::string_view stage, const std::string& text) {
  std::cerr << (on_terminal_ ? std::string(kEraseLine) + text : text + '\n');
  line_is_open_ = on_terminal_;
  stage_ = stage;
  shown_at_ = Clock::now();
}

}  // namespace oscillon
