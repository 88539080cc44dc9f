#include "io/results/result.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "io/fabric/fabric_figures.hpp"
#include "io/text/json.hpp"

namespace oscillon {
namespace {

const char* name_of(Status status) {
  constexpr std::array kNames{"solved", "unsatisfiable", "unknown", "finished"};
  return kNames[static_cast<std::size_t>(status)];
}

/// A literal, a colour or a city from 1, or a port.
std::int64_t solution_entry(const Result& result, std::size_t variable) {
  const Value value = result.values[variable];
  if (result.kind == ProblemKind::kCnf)
    return static_cast<std::int64_t>(variable + 1) * (value != 0 ? 1 : -1);
  return result.kind == ProblemKind::kTable ? value : value + 1;
}

void append_value_lines(std::string& text, const Result& result) {
  constexpr std::size_t kLineWidth = 78;
  std::string line = "v";
  const auto add = [&](std::int64_t number) {
    const fmt::format_int digits(number);
    if (line.size() + 1 + digits.size() > kLineWidth) text += std::exchange(line, "v") + '\n';
    line.append(" ").append(digits.data(), digits.size());
  };
  for (std::size_t variable = 0; variable < result.values.size(); ++variable)
    add(solution_entry(result, variable));
  if (result.kind == ProblemKind::kCnf) add(0);
  text += line + '\n';
}

const char* status_line(const Result& result) {
  if (result.status == Status::kSolved) return result.kind == ProblemKind::kCnf ? "SATISFIABLE" : "COLORED";
  if (result.status == Status::kUnsatisfiable) return "UNSATISFIABLE";
  return result.status == Status::kFinished ? "FINISHED" : "UNKNOWN";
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
    return fmt::format("c {} median {:.3f} ms, 99th percentile {:.3f} ms, most {:.3f} ms\n", name,
                       figures.median, figures.p99, figures.most);
  };
  return fmt::format("c period {} ms, ticks {}, missed {}, events shed {}\n", timing.period_ms, timing.ticks,
                     timing.missed_ticks, timing.shed) +
         line("timer lateness", timing.lateness) + line("event latency", timing.latency);
}

/// What the run did, a line at a time, each after this mark of a comment.
std::string comment_lines(const Result& result, std::string_view mark) {
  const EventCounts& events = result.events;
  std::string text;
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "{} system {}, seed {}, engine {}, ranks {}, threads {}\n", mark, result.system,
                 result.seed, result.engine, result.ranks, result.threads);
  fmt::format_to(out, "{} nodes {}, tiles {}, cut {:.2f}%\n", mark, result.nodes, result.tiles,
                 100 * result.cut);
  if (result.chip) {
    fmt::format_to(out, "{} chip cells {}: {} the 64 x 32 array\n", mark, result.chip->cells,
                   result.chip->fits ? "fits" : "does not fit");
  }
  fmt::format_to(out, "{} cycles {:.3f}, flips {}, digest {:016x}\n", mark, result.cycles, result.flips,
                 result.digest);
  fmt::format_to(out, "{} events emitted {}, sent {}, delivered {}, dropped {}, in flight {}\n", mark,
                 events.emitted, events.sent, events.delivered, events.dropped, events.in_flight);
  if (result.fabric && result.fabric->all.links > 0)
    text += text_of(*result.fabric, fmt::format("{} fabric ", mark));
  fmt::format_to(out, "{} seconds loading {:.3f}, placing {:.3f}, running {:.3f}\n", mark,
                 result.seconds.load, result.seconds.place, result.seconds.run);
  return text;
}

std::string tour_file(const Result& result) {
  std::string text = "NAME : oscillon.tour\n" + comment_lines(result, "COMMENT :");
  const auto out = std::back_inserter(text);
  fmt::format_to(out, "COMMENT : tours valid {}, spoilt {}\n", result.valid_tours, result.spoilt_tours);
  if (result.status != Status::kSolved) return text + "COMMENT : no valid tour\nEOF\n";
  fmt::format_to(out, "COMMENT : length {}\nTYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION\n", result.cost,
                 result.values.size());
  for (std::size_t stop = 0; stop < result.values.size(); ++stop)
    fmt::format_to(out, "{}\n", solution_entry(result, stop));
  return text + "-1\nEOF\n";
}

}  // namespace

std::string format_json(const Result& result) {
  const EventCounts& events = result.events;
  Json scalars = {
      {"status", name_of(result.status)},
      {"system", result.system},
      {"engine", result.engine},
      {"seed", result.seed},
      {"ranks", result.ranks},
      {"threads", result.threads},
      {"nodes", result.nodes},
      {"tiles", result.tiles},
      {"cost", result.cost},
      {"best_cost", result.best_cost},
      {"cycles", result.cycles},
      {"flips", result.flips},
      {"events",
       {{"emitted", events.emitted},
        {"sent", events.sent},
        {"delivered", events.delivered},
        {"dropped", events.dropped},
        {"in_flight", events.in_flight}}},
      {"digest", fmt::format("{:016x}", result.digest)},
      {"cut", result.cut},
      {"cross_rank_events", result.cross_rank_events},
      {"seconds",
       {{"load", result.seconds.load},
        {"place", result.seconds.place},
        {"run", result.seconds.run},
        {"fabric", result.seconds.fabric}}},
      {"peak_memory_bytes", result.peak_memory_bytes},
  };
  if (result.fabric) scalars["fabric"] = json_of(*result.fabric);
  if (result.chip) scalars["chip"] = {{"cells", result.chip->cells}, {"fits", result.chip->fits}};
  if (result.timing) scalars["realtime"] = json_of(*result.timing);
  if (result.kind == ProblemKind::kTsp) {
    scalars["tours"] = {{"valid", result.valid_tours}, {"spoilt", result.spoilt_tours}};
    if (result.status != Status::kSolved) scalars["cost"] = scalars["best_cost"] = nullptr;
  }
  // The long members are written directly: as JSON values they would take more memory than their nodes.
  std::string text = scalars.dump();
  text.pop_back();
  const auto out = std::back_inserter(text);
  if (result.kind == ProblemKind::kTable) {
    text += R"(,"emitted_by_port":{)";
    for (const PortCounts& counts : result.emitted_by_port) {
      fmt::format_to(out, "{}{}:[{}]", text.back() == '{' ? "" : ",", json_text(counts.node),
                     fmt::join(counts.emitted, ","));
    }
    text += '}';
  }
  text += R"(,"solution":[)";
  for (std::size_t variable = 0; variable < result.values.size(); ++variable) {
    fmt::format_to(out, "{}{}", variable == 0 ? "" : ",", solution_entry(result, variable));
  }
  text += "]}";
  return text;
}

std::string format_text(const Result& result) {
  if (result.kind == ProblemKind::kTsp) return tour_file(result);
  std::string text = comment_lines(result, "c");
  const auto out = std::back_inserter(text);
  if (result.timing) text += text_of(*result.timing);
  for (const PortCounts& counts : result.emitted_by_port) {
    fmt::format_to(out, "c emitted by {}: [{}]\n", json_text(counts.node), fmt::join(counts.emitted, ", "));
  }
  if (result.status == Status::kUnknown) {
    fmt::format_to(out, "c violated {}, at best {}\n", result.cost, result.best_cost);
  }
  fmt::format_to(out, "s {}\n", status_line(result));
  if (result.status == Status::kSolved) append_value_lines(text, result);
  return text;
}

}  // namespace oscillon
