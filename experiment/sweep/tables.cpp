#include "experiment/sweep/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/csv.hpp"
#include "io/json.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

using Cells = std::vector<std::string>;

constexpr int kFormat = 1;
constexpr const char* kLatency = "fabric.mean_latency_cycles";
constexpr const char* kLinks = "fabric.links";
constexpr double kUnsolved = std::numeric_limits<double>::infinity();

Json value_of(const Setting& setting) {
  return setting.is_text ? Json(setting.shown) : Json::parse(setting.shown);
}

/// The result has `cycles` too, with another meaning.
std::string column_of(const Setting& setting) {
  return setting.option.name == "cycles" ? "cycle_limit" : setting.key;
}

Cells varied_columns(const SweepPlan& plan) {
  Cells columns;
  for (const Setting* setting : plan.varied_in(0)) columns.push_back(column_of(*setting));
  return columns;
}

/// Adds the scalars that the row does not have yet.
void add_scalars(const Json& object, const std::string& prefix, Json& row) {
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) {
      add_scalars(value, prefix + key + '.', row);
    } else if (value.is_primitive()) {
      row.emplace(prefix + key, Json(value));
    }
  }
}

/// Lists are skipped as they are read, since a solution may be long.
Json parse_result(const std::string& output) {
  const auto keep = [](int /*depth*/, Json::parse_event_t event, Json& parsed) {
    if (event == Json::parse_event_t::key) return parsed != "emitted_by_port";
    return event != Json::parse_event_t::array_start;
  };
  return Json::parse(std::string_view(output).substr(std::min(output.find("{\""), output.size())), keep,
                     false);
}

std::string csv_cell(const Json& value) {
  if (!value.is_string()) return value.is_null() ? "" : json_text(value);
  return csv_field(value.get<std::string>());
}

struct Measure {
  const char* key;
  const char* heading;
  /// Whether it adds up until the solution, so that an unsolved run has no figure.
  bool until_solved;
};

constexpr std::array kMeasures{Measure{"cycles", "cycles", true}, Measure{"best_cost", "best cost", false},
                               Measure{kLatency, "latency", false},
                               Measure{"fabric.energy_joules", "joules", true}};

/// Links over which nothing arrived have no latency, though a result gives it as 0.
bool has_figure(const Json& row, const std::string& key) {
  if (!row.contains(key) || !row.at(key).is_number()) return false;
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
      const auto [key, heading, until_solved] = kMeasures[measure];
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

std::string format_manifest(const SweepPlan& plan) {
  // Sorted, so that fixed options may be moved and respelled.
  std::map<std::string, std::multiset<std::string>> fixed;
  for (const Setting& setting : plan.study.fixed) {
    for (const std::string& argument : setting.arguments) fixed[setting.option.name].insert(argument);
  }
  Json varied = Json::object();
  for (const std::vector<Setting>& values : plan.study.varied) {
    for (const Setting& setting : values) varied[column_of(setting)].push_back(value_of(setting));
  }
  Json files = Json::array();
  for (const auto& [name, file] : plan.files) files.push_back(Json::array({name, file.fingerprint}));
  return json_text({{"format", kFormat},
                    {"inputs", plan.inputs},
                    {"seeds", plan.study.seeds},
                    {"fixed", fixed},
                    {"varied", varied},
                    {"files", files},
                    {"runs", plan.runs()}},
                   1) +
         '\n';
}

std::string manifest_difference(const SweepPlan& plan, const std::string& stored) {
  const Json theirs = Json::parse(stored, nullptr, false);
  const Json ours = Json::parse(format_manifest(plan));
  const auto differs = [&](const char* key) {
    return !theirs.contains(key) || theirs.at(key) != ours.at(key);
  };
  if (differs("format")) return "a description that is damaged or from another version";
  for (const char* key : {"inputs", "seeds"}) {
    if (differs(key)) return fmt::format("other {}", key);
  }
  for (const char* key : {"fixed", "varied"}) {
    if (differs(key)) return fmt::format("other {} options", key);
  }
  if (!differs("files")) return {};
  const Json their_files = theirs.value("files", Json::array());
  const Json& files = ours.at("files");
  const auto changed =
      std::mismatch(files.begin(), files.end(), their_files.begin(), their_files.end()).first;
  return changed == files.end() ? "other files" : "other content in " + changed->front().get<std::string>();
}

std::string format_run_line(const SweepPlan& plan, std::size_t run, const ChildOutcome& outcome) {
  Json row = {{"input", plan.input_of(run)}, {"seed", plan.seed_of(run)}};
  for (const Setting* setting : plan.varied_in(run)) row[column_of(*setting)] = value_of(*setting);
  if (!outcome.error.empty()) {
    row["error"] = outcome.error;
  } else if (const Json result = parse_result(outcome.output); result.is_object()) {
    add_scalars(result, "", row);
  } else {
    row["error"] = "ended with no result";
  }
  // A search for tours goes on to its limit, whatever it finds.
  const bool timed = !gives(plan.settings_of(run), "keep-going") && row.value("status", "") != "finished" &&
                     !is_keyword(row.value("system", ""), {"tsp"});
  return json_text({{"run", run}, {"timed", timed}, {"row", row}});
}

std::optional<RunMark> read_run_line(const std::string& line) {
  const Json entry = Json::parse(line, nullptr, false);
  if (!entry.is_object() || !entry.value("run", Json()).is_number_unsigned() ||
      !entry.value("timed", Json()).is_boolean() || !entry.contains("row") || !entry.at("row").is_object())
    return std::nullopt;
  return RunMark{entry.at("run").get<std::size_t>(), entry.at("row").contains("error")};
}

std::string format_results_csv(const SweepPlan& plan, const RunLines& lines) {
  Cells columns = varied_columns(plan);
  columns.insert(columns.begin(), {"input", "seed"});
  // Rows are parsed twice rather than kept, which would take several times the memory.
  const auto for_each_row = [&](const std::function<void(const Json&)>& visit) {
    for (const std::string& line : lines) {
      if (!line.empty()) visit(Json::parse(line).at("row"));
    }
  };
  for_each_row([&](const Json& row) {
    for (const auto& [key, value] : row.items()) {
      if (key != "error" && std::ranges::find(columns, key) == columns.end()) columns.push_back(key);
    }
  });
  columns.emplace_back("error");

  std::string text;
  const auto add_line = [&](const auto& value_in) {
    for (const std::string& column : columns) text += csv_cell(value_in(column)) + ',';
    text.back() = '\n';
  };
  add_line([](const std::string& column) { return Json(column); });
  for_each_row([&](const Json& row) {
    add_line([&](const std::string& column) { return row.value(column, Json()); });
  });
  return text;
}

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
