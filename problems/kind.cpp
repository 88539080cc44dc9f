#include "problems/kind.hpp"

#include <fmt/format.h>

#include <utility>

namespace oscillon {

std::string ProblemKind::marked(std::string_view lines, std::string_view mark) {
  std::string text;
  while (!lines.empty()) {
    const std::size_t length = std::min(lines.find('\n'), lines.size() - 1) + 1;
    text.append(mark).append(" ").append(lines.substr(0, length));
    lines.remove_prefix(length);
  }
  return text;
}

std::string ProblemKind::value_lines(std::span<const Value> values, std::string_view mark) const {
  constexpr std::size_t kLineWidth = 78;
  std::string text;
  std::string line(mark);
  const auto add = [&](std::int64_t number) {
    const fmt::format_int digits(number);
    if (line.size() + 1 + digits.size() > kLineWidth) text += std::exchange(line, mark) + '\n';
    line.append(" ").append(digits.data(), digits.size());
  };
  for (std::size_t place = 0; place < values.size(); ++place) add(entry(place, values[place]));
  if (const auto closing = closing_entry()) add(*closing);
  text += line + '\n';
  return text;
}

std::string ProblemKind::text(const Answer& answer, const std::string& figures) const {
  std::string text = marked(figures, "c");
  if (answer.status == Status::kUnsatisfiable) return text + "s UNSATISFIABLE\n";
  if (answer.status == Status::kFinished) return text + "s FINISHED\n";
  // Values that only meet a target are no solution to whoever reads the status line.
  if (answer.status == Status::kUnknown || answer.cost != 0) {
    if (answer.status == Status::kSolved) text += "c the target is met\n";
    text +=
        fmt::format("c violated {}, at best {}\ns UNKNOWN\n", answer.cost.value(), answer.best_cost.value());
    return text;
  }
  text += "s " + facts_.solved + '\n';
  text += value_lines(answer.values, "v");
  return text;
}

}  // namespace oscillon
