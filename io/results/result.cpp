#include "io/results/result.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "io/fabric/fabric_figures.hpp"
#include "io/text/json.hpp"
#include "io/text/words.hpp"
#include "problems/kind.hpp"

namespace oscillon {
namespace {

const char* name_of(Status status) {
  constexpr std::array kNames{"solved", "unsatisfiable", "unknown", "finished"};
  return kNames[static_cast<std::size_t>(status)];
}

Json json_of(const WaitFigures& figures) {
  return {{"median", figures.median}, {"p99", figures.p99}, {"max", figures.most}};
}

Json json_of(const Timing& timing) {
  return {{"period_ms", timing.period_ms},           {"ticks", timing.ticks},
          {"missed_ticks", timing.missed_ticks},     {"shed", timing.shed},
          {"lateness_ms", json_of(timing.lateness)}, {"latency_ms", json_of(timing.latency)}};
}

std::string text_of(const Timing& timing) {
  const auto line = [](const char* name, const WaitFigures& figures) {
    return fmt::format("{} median {:.3f} ms, 99th percentile {:.3f} ms, most {:.3f} ms\n", name,
                       figures.median, figures.p99, figures.most);
  };
  return fmt::format("period {} ms, ticks {}, missed {}, events shed {}\n", timing.period_ms, timing.ticks,
                     timing.missed_ticks, timing.shed) +
         line("timer lateness", timing.lateness) + line("event latency", timing.latency);
}

std::string lines_of(const std::vector<Finding>& findings) {
  std::string lines;
  for (const Finding& finding : findings) lines += finding.lines;
  return lines;
}

void append_entries(std::string& text, const ProblemKind& kind, std::span<const Value> values) {
  text += '[';
  for (std::size_t place = 0; place < values.size(); ++place) {
    const fmt::format_int digits(kind.entry(place, values[place]));
    if (place > 0) text += ',';
    text.append(digits.data(), digits.size());
  }
  text += ']';
}

/// For comments, so that nobody takes them for a solution. A solution needs none.
std::string best_lines_of(const Result& result) {
  const Answer& answer = result.answer;
  if (result.kind->facts().answers_with_best_values)
    return fmt::format("first reached after {:.3f} cycles\n", result.best_cycles.value());
  if (!result.kind->facts().shows_best_values || !answer.best || answer.cost == 0) return {};
  return fmt::format("least cost {}, first after {:.3f} cycles, with these values:\n",
                     answer.best_cost.value(), result.best_cycles.value()) +
         result.kind->value_lines(answer.best->values, "best");
}

/// In the order of the values, and quoted as in JSON.
std::string label_lines_of(const Labels& labels) {
  constexpr std::size_t kLineWidth = 76;
  constexpr std::string_view kMark = "labels";
  if (!labels || labels->empty()) return {};
  std::string lines;
  std::string line(kMark);
  for (const std::string& label : *labels) {
    const std::string quoted = printable(json_text(label));
    if (line != kMark && line.size() + 1 + quoted.size() > kLineWidth)
      lines += std::exchange(line, kMark) + '\n';
    line += ' ' + quoted;
  }
  return lines + line + '\n';
}

}  // namespace

std::string format_json(const Result& result) {
  const Answer& answer = result.answer;
  const EventCounts& events = result.events;
  Json scalars = {
      {"status", name_of(answer.status)},
      {"system", result.system},
      {"engine", result.engine},
      {"seed", result.seed},
      {"ranks", result.ranks},
      {"threads", result.threads},
      {"nodes", result.nodes},
      {"tiles", result.tiles},
      {"cost", or_null(answer.cost)},
      {"best_cost", or_null(answer.best_cost)},
      {"cycles", result.cycles},
      {"flips", answer.flips},
      {"events",
       {{"emitted", events.emitted},
        {"sent", events.sent},
        {"delivered", events.delivered},
        {"dropped", events.dropped},
        {"in_flight", events.in_flight}}},
      {"digest", fmt::format("{:016x}", answer.digest)},
      {"cut", result.cut},
      {"cross_rank_events", result.cross_rank_events},
      {"seconds",
       {{"load", result.seconds.load},
        {"place", result.seconds.place},
        {"run", result.seconds.run},
        {"fabric", result.seconds.fabric}}},
      {"peak_memory_bytes", result.peak_memory_bytes},
  };
  using Spent = Result::Seconds::Spent;
  for (const auto& [key, member] :
       {std::pair("compute", &Spent::compute), std::pair("exchange", &Spent::exchange),
        std::pair("judge", &Spent::judge), std::pair("wait", &Spent::wait)})
    scalars["seconds"][key] = result.seconds.spent ? Json(*result.seconds.spent.*member) : Json();
  const bool shows_best = result.kind->facts().shows_best_values;
  const bool answers_best = result.kind->facts().answers_with_best_values;
  if (shows_best || answers_best) scalars["best_cycles"] = or_null(result.best_cycles);
  if (result.fabric) scalars["fabric"] = json_of(*result.fabric);
  if (const auto& energy = result.energy) {
    scalars["energy"] = {{"links", energy->links},
                         {"lookups", energy->lookups},
                         {"nodes", energy->nodes},
                         {"static", energy->idle},
                         {"total", energy->total()}};
  }
  if (result.timing) scalars["realtime"] = json_of(*result.timing);
  // The long members are written directly: as JSON values they would take more memory than their nodes.
  std::string text = scalars.dump();
  text.pop_back();
  const auto out = std::back_inserter(text);
  for (const auto* findings : {&result.findings, &answer.findings}) {
    for (const Finding& finding : *findings) fmt::format_to(out, R"(,"{}":{})", finding.key, finding.json);
  }
  if (result.labels) text += R"(,"labels":)" + json_text(*result.labels);
  if (shows_best) {
    text += answer.best ? R"(,"best_solution":)" : R"(,"best_solution":null)";
    if (answer.best) append_entries(text, *result.kind, answer.best->values);
  }
  text += R"(,"solution":)";
  append_entries(text, *result.kind, answer.values);
  text += '}';
  return text;
}

std::string format_text(const Result& result) {
  const EventCounts& events = result.events;
  std::string figures = fmt::format("system {}, seed {}, engine {}, ranks {}, threads {}\n", result.system,
                                    result.seed, result.engine, result.ranks, result.threads);
  figures += fmt::format("nodes {}, tiles {}, cut {:.2f}%\n", result.nodes, result.tiles, 100 * result.cut);
  figures += lines_of(result.findings);
  figures += fmt::format("cycles {:.3f}, flips {}, digest {:016x}\n", result.cycles, result.answer.flips,
                         result.answer.digest);
  figures += fmt::format("events emitted {}, sent {}, delivered {}, dropped {}, in flight {}\n",
                         events.emitted, events.sent, events.delivered, events.dropped, events.in_flight);
  if (result.fabric && result.fabric->all.links > 0) figures += text_of(*result.fabric, "fabric ");
  if (const auto& energy = result.energy; energy && energy->total() > energy->links) {
    figures += fmt::format("energy {:.4g} J: links {:.4g}, look-ups {:.4g}, nodes {:.4g}, static {:.4g}\n",
                           energy->total(), energy->links, energy->lookups, energy->nodes, energy->idle);
  }
  figures += fmt::format("seconds loading {:.3f}, placing {:.3f}, running {:.3f}\n", result.seconds.load,
                         result.seconds.place, result.seconds.run);
  if (result.timing) figures += text_of(*result.timing);
  return result.kind->text(result.answer, figures + lines_of(result.answer.findings) +
                                              label_lines_of(result.labels) + best_lines_of(result));
}

}  // namespace oscillon
