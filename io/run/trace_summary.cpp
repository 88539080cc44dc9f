#include "io/run/trace_summary.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "io/hdf5/trace_review.hpp"

namespace oscillon {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// Null if there is none.
Json stored_object(const std::string& text) {
  const Json json = Json::parse(text, nullptr, false);
  return json.is_object() ? json : Json();
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

bool ends_solved(const TraceManifest& manifest) {
  const Json result = stored_object(manifest.result_json);
  return manifest.complete && result.contains("status") &&
         (result["status"] == "solved" || result["status"] == "unsatisfiable");
}

std::string summary_json(const Trace& trace) {
  const TraceManifest& manifest = trace.manifest();
  const TraceSettings& settings = trace.settings();
  const TraceSummary summary = summarize(trace);
  const Json json = {
      {"complete", manifest.complete},
      {"cycles", manifest.end},
      {"cycle_ps", settings.cycle_ps},
      {"nodes", trace.network().shape().nodes},
      {"tiles", trace.network().shape().tile_count()},
      {"record", to_string(settings.level)},
      {"record_nodes", to_string(settings.nodes)},
      {"record_from", settings.from},
      {"record_to", or_null(settings.to)},
      {"parts", manifest.parts.size()},
      {"values", summary.value_rows},
      {"events", summary.event_rows},
      {"value_bytes", summary.value_bytes},
      {"event_bytes", summary.event_bytes},
      {"first_cost", or_null(summary.first_cost)},
      {"least_cost", or_null(summary.least_cost)},
      {"last_cost", or_null(summary.last_cost)},
      {"options", stored_object(manifest.options_json)},
      {"result", stored_object(manifest.result_json)},
  };
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string summary_text(const Trace& trace) {
  const TraceManifest& manifest = trace.manifest();
  const TraceSettings& settings = trace.settings();
  const NetworkShape& shape = trace.network().shape();
  const TraceSummary summary = summarize(trace);
  const Json options = stored_object(manifest.options_json);
  const Json result = stored_object(manifest.result_json);

  std::string text;
  const auto line = [&](const char* label, const std::string& value) {
    text += fmt::format("{:<10}{}\n", label, value);
  };
  line("trace", manifest.complete ? "complete" : "incomplete: the run is going on, or was cut short");
  if (options.is_object())
    line("system",
         fmt::format("{}, seed {}", options.value("system", ""), options.value("seed", Json()).dump()));
  line("network", counted(shape.nodes, "node") + " on " + counted(shape.tile_count(), "tile"));
  line("cycles", fmt::format("{}, of {} ps each", manifest.end, settings.cycle_ps));
  line("recorded",
       fmt::format("{} of {}, from cycle {} to {}", to_string(settings.level), describe(settings.nodes),
                   settings.from, settings.to ? std::to_string(*settings.to) : "the end"));
  line("values", fmt::format("{} in {} bytes", counted(summary.value_rows, "change"), summary.value_bytes));
  if (settings.level >= TraceLevel::kEvents)
    line("events",
         fmt::format("{} in {} bytes", counted(summary.event_rows, "emission"), summary.event_bytes));
  line("parts", std::to_string(manifest.parts.size()));
  if (summary.first_cost && summary.least_cost && summary.last_cost) {
    line("cost", fmt::format("first {}, least {}, last {}", *summary.first_cost, *summary.least_cost,
                             *summary.last_cost));
  }
  if (result.is_object()) {
    line("result", fmt::format("{} at cycle {}, digest {}", result.value("status", ""),
                               result.value("cycles", 0.0), result.value("digest", "")));
  }
  return text;
}

}  // namespace oscillon
