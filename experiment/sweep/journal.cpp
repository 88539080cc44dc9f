#include "experiment/sweep/journal.hpp"

#include <algorithm>
#include <functional>

#include "experiment/sweep/columns.hpp"
#include "experiment/systems/catalogue.hpp"
#include "io/text/csv.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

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

}  // namespace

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
  const Solver* solver = find_solver(lower_case(row.value("system", "")));
  const bool has_aim = row.value("status", "") != "finished" || gives(plan.settings_of(run), "target");
  const bool timed = !gives(plan.settings_of(run), "keep-going") && has_aim &&
                     (solver == nullptr || solver->facts().inputs.front()->facts().stops_when_solved);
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
  std::vector<std::string> columns = varied_columns(plan);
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

}  // namespace oscillon
