#include "experiment/sweep/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>

#include "experiment/sweep/columns.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

using Cells = std::vector<std::string>;

constexpr const char* kLatency = "fabric.mean_latency_cycles";
constexpr const char* kLinks = "fabric.links";
constexpr double kUnsolved = std::numeric_limits<double>::infinity();

struct Measure {
  const char* key;
  const char* heading;
  /// Whether it adds up until the solution, so that an unsolved run has no figure.
  bool until_solved;
  /// Whether it holds the measure before it. It is shown only if it is ever more, and the release's rows,
  /// which lack it, had nothing to add.
  bool holds_previous = false;
};

constexpr std::array kMeasures{Measure{"cycles", "cycles", true},
                               Measure{"best_cost", "best cost", false},
                               Measure{"objective", "objective", false},
                               Measure{kLatency, "latency", false},
                               Measure{"fabric.energy_joules", "joules", true},
                               Measure{"energy.total", "total joules", true, true},
                               Measure{"fabric.max_stall", "stall", false},
                               Measure{"fabric.peak_link_load", "peak load", false},
                               Measure{"fabric.lost_to_queues", "lost to queues", false}};

/// Links over which nothing arrived have no latency, though a result gives it as 0.
bool has_figure(const Json& row, const std::string& key) {
  if (!row.contains(key) || !row.at(key).is_number()) return false;
  // Such a cost is only the objective in other units.
  if (key == "best_cost" && row.contains("objective")) return false;
  return key != kLatency || row.at(key) != 0 || row.value(kLinks, Json(0)) == 0;
}

struct Tally {
  std::size_t runs = 0;
  std::size_t solved = 0;
  std::size_t failed = 0;
  /// Those of the failed runs that were to stop at a solution.
  std::size_t failed_timed = 0;
  /// Of the runs that gave a result.
  std::array<std::vector<double>, kMeasures.size()> figures;

  void add(const Json& entry) {
    const Json& row = entry.at("row");
    const bool is_timed = entry.at("timed").get<bool>();
    const bool is_solved = is_keyword(row.value("status", ""), {"solved", "unsatisfiable"});
    ++runs;
    solved += is_solved ? 1 : 0;
    if (row.contains("error")) {
      ++failed;
      failed_timed += is_timed ? 1 : 0;
    }
    for (std::size_t measure = 0; measure < kMeasures.size(); ++measure) {
      const auto [own_key, heading, until_solved, holds_previous] = kMeasures[measure];
      const char* key = holds_previous && !row.contains(own_key) ? kMeasures[measure - 1].key : own_key;
      if (!has_figure(row, key) || (until_solved && !is_timed)) continue;
      figures[measure].push_back(until_solved && !is_solved ? kUnsolved : row.at(key).get<double>());
    }
  }

  /// Failed runs count as unsolved, unless the other runs show that they would have had no such figure.
  [[nodiscard]] std::vector<double> sample(std::size_t measure) const {
    std::vector<double> all = figures[measure];
    if (kMeasures[measure].until_solved && (!all.empty() || failed == runs))
      all.insert(all.end(), failed_timed, kUnsolved);
    return all;
  }
};

std::string median_text(std::vector<double> sample) {
  if (sample.empty()) return "-";
  std::ranges::sort(sample);
  const double median = (sample[(sample.size() - 1) / 2] + sample[sample.size() / 2]) / 2;
  if (median == kUnsolved) return "unsolved";
  return median >= 1e5 ? fmt::format("{:.0f}", median) : fmt::format("{:.6g}", median);
}

/// The first columns hold names, and the others numbers.
std::string aligned(const std::vector<Cells>& table, std::size_t name_columns) {
  std::vector<std::size_t> widths(table.front().size());
  for (const Cells& cells : table) {
    for (std::size_t column = 0; column < cells.size(); ++column)
      widths[column] = std::max(widths[column], cells[column].size());
  }
  std::string text;
  for (const Cells& cells : table) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const std::string& cell = cells[column];
      text += column < name_columns ? fmt::format("{:<{}}", cell, widths[column])
                                    : fmt::format("{:>{}}", cell, widths[column]);
      text += column + 1 < cells.size() ? "  " : "\n";
    }
  }
  return text;
}

}  // namespace

bool had_no_links(const RunLines& lines) {
  bool any_figures = false;
  for (const std::string& line : lines) {
    const Json links = line.empty() ? Json() : Json::parse(line).at("row").value(kLinks, Json());
    if (links.is_null()) continue;
    if (links != 0) return false;
    any_figures = true;
  }
  return any_figures;
}

std::string format_summary(const SweepPlan& plan, const RunLines& lines) {
  std::vector<Tally> tallies(plan.study.combinations);
  for (std::size_t run = 0; run < lines.size(); ++run) {
    if (!lines[run].empty()) tallies[run % tallies.size()].add(Json::parse(lines[run]));
  }
  std::vector<Cells> table{varied_columns(plan)};
  table.front().insert(table.front().end(), {"runs", "solved", "failed"});
  for (std::size_t combination = 0; combination < tallies.size(); ++combination) {
    Cells& cells = table.emplace_back();
    for (const Setting* setting : plan.varied_in(combination)) cells.push_back(printable(setting->shown));
    const Tally& tally = tallies[combination];
    for (const std::size_t count : {tally.runs, tally.solved, tally.failed})
      cells.push_back(std::to_string(count));
  }
  for (std::size_t measure = 0; measure < kMeasures.size(); ++measure) {
    const auto has_figures = [&](const Tally& tally) {
      if (kMeasures[measure].holds_previous) return tally.figures[measure] != tally.figures[measure - 1];
      return std::ranges::any_of(tally.figures[measure],
                                 [](double figure) { return figure != 0 && figure != kUnsolved; });
    };
    if (measure > 0 && std::ranges::none_of(tallies, has_figures)) continue;
    table.front().push_back(fmt::format("median {}", kMeasures[measure].heading));
    for (std::size_t combination = 0; combination < tallies.size(); ++combination)
      table[combination + 1].push_back(median_text(tallies[combination].sample(measure)));
  }
  return aligned(table, plan.study.varied.size());
}

}  // namespace oscillon
