#include "io/trace/trace.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "io/text/parse_number.hpp"
#include "io/text/words.hpp"
#include "io/trace/trace_csv.hpp"
#include "io/trace/trace_fabric_csv.hpp"
#include "io/trace/trace_review.hpp"
#include "io/trace/trace_summary.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

struct TraceArguments {
  std::string folder;
  std::string other_folder;
  bool json = false;
  bool verify = false;
  /// In cycles.
  std::optional<double> from;
  std::optional<double> to;
  std::optional<std::string> nodes;
};

void print_summary(const TraceArguments& arguments) {
  const Trace trace(arguments.folder);
  if (arguments.verify) verify(trace);
  std::cout << (arguments.json ? summary_json(trace) + '\n' : summary_text(trace));
}

void warn(const Trace& trace, Text text) {
  print_message("warning", trace.folder().string() + ": " + text);
}

/// The cycle before which the rows end.
Cycle recorded_end(const Trace& trace) {
  return std::min(trace.settings().to.value_or(kNever), trace.manifest().end);
}

std::string describe_recording(const Trace& trace) {
  const TraceSettings& settings = trace.settings();
  if (recorded_end(trace) <= settings.from) return "no cycles were recorded";
  return fmt::format("the recording covers {} from cycle {} to {}", describe(settings.nodes), settings.from,
                     recorded_end(trace));
}

/// Rows that were not recorded must not pass for silence.
void warn_of_gaps(const Trace& trace, const TraceArguments& arguments, const NodeFilter& nodes,
                  TraceLevel table) {
  const auto first = static_cast<double>(trace.settings().from);
  const auto end = static_cast<double>(recorded_end(trace));
  const double from = arguments.from.value_or(first);
  const double to = arguments.to.value_or(end);
  const bool has_cycles = first <= from && from < end && first < to && to <= end;
  const bool has_nodes = !arguments.nodes || common_nodes(nodes, trace.settings().nodes) == nodes;
  if (!has_cycles || !has_nodes)
    warn(trace, "not all that was asked for is there: " + describe_recording(trace));
  const NodeId variables = trace.network().shape().variables;
  if (table == TraceLevel::kValues && arguments.nodes && nodes.ranges.back().end > variables)
    warn(trace, fmt::format("the nodes from {} on are not variables, and have no values", variables));
}

void warn_of_mismatch(const Trace& left, const Trace& right, const TraceComparison& comparison) {
  if (left.network().fingerprint() != right.network().fingerprint())
    print_message("warning", "these are traces of different networks, or of one placed in different ways");
  const TraceSettings& ours = left.settings();
  const TraceSettings& theirs = right.settings();
  const bool filters_differ = ours.nodes != theirs.nodes || ours.from != theirs.from || ours.to != theirs.to;
  // Where one has rows past the other's end, the difference itself says so.
  const bool hides_an_end = comparison.same() && recorded_end(left) != recorded_end(right);
  if (!filters_differ && !hides_an_end) return;
  if (filters_differ)
    print_message("warning", "only the cycles and nodes that both traces record are compared");
  for (const Trace* trace : {&left, &right}) warn(*trace, describe_recording(*trace));
}

Time time_at(const Trace& trace, double cycles) {
  const TraceSettings& settings = trace.settings();
  const double whole = std::floor(cycles);
  const Time rest = std::llround((cycles - whole) * static_cast<double>(settings.cycle_ps));
  return std::min(settings.time_of(static_cast<Cycle>(whole)) + rest, kEndOfTime);
}

void print_rows(const TraceArguments& arguments, TraceLevel table) {
  if (arguments.to && *arguments.to < arguments.from.value_or(0))
    throw UserError("--to must not come before --from");
  const Trace trace(arguments.folder);
  TraceQuery query;
  query.from = time_at(trace, arguments.from.value_or(0));
  if (arguments.to) query.to = time_at(trace, *arguments.to);
  if (arguments.nodes) {
    query.nodes =
        parse_node_list(*arguments.nodes, trace.network().node_names(), trace.network().shape().nodes);
  }
  if (table == TraceLevel::kPackets) {
    write_packets_csv(trace, query, std::cout);
  } else {
    write_trace_csv(trace, table, query, std::cout);
  }
  warn_of_gaps(trace, arguments, query.nodes, table);
}

void print_difference(const TraceArguments& arguments) {
  const Trace left(arguments.folder);
  const Trace right(arguments.other_folder);
  const TraceComparison comparison = compare(left, right);
  warn_of_mismatch(left, right, comparison);
  if (!comparison.scope) {
    std::cout << "nothing to compare: the traces record different cycles or nodes\n";
    return;
  }
  const bool events = comparison.table == TraceLevel::kEvents;
  const char* row = events ? "event" : "value change";
  if (comparison.same()) {
    std::cout << fmt::format("identical: {} {}s\n", comparison.equal_rows, row);
    return;
  }
  std::cout << fmt::format("first difference at {} {} (time_ps,node,{})\n", row, comparison.equal_rows + 1,
                           events ? "port" : "value");
  for (const auto& [trace, differing] :
       {std::pair(&left, comparison.left), std::pair(&right, comparison.right)}) {
    std::cout << fmt::format("{}: {}\n", printable(trace->folder().string()),
                             differing ? trace_csv_row(*trace, comparison.table, *differing) : "has ended");
  }
}

void set_printer(Command& command, const std::function<void()>& print) {
  command.action([print] {
    print();
    return 0;
  });
}

void add_rows(Command& trace, const std::shared_ptr<TraceArguments>& arguments, TraceLevel table,
              Text summary) {
  const std::string name(to_string(table));
  Command command =
      trace.subcommand(name, summary, "oscillon trace " + name + " trace --from 10 --to 12 --nodes 0-9,17");
  command.positional("TRACE_DIR", "", arguments->folder);
  const auto cycle = [](Text text) { return parse_real(text, 0, static_cast<double>(kEndOfTime)); };
  command.option({"--from", "C", "From this time, in cycles, as in 500.25"},
                 [=](Text text) { arguments->from = cycle(text); });
  command.option({"--to", "C", "Up to this time"}, [=](Text text) { arguments->to = cycle(text); });
  command.option({"--nodes", "LIST", "Ids from 0, ranges, names or labels"},
                 [=](Text text) { arguments->nodes = text; });
  set_printer(command, [=] { print_rows(*arguments, table); });
}

}  // namespace

void add_trace(Command& root) {
  const auto arguments = std::make_shared<TraceArguments>();
  Command trace = root.subcommand("trace", "Read a trace", "oscillon trace summary trace");

  Command summary = trace.subcommand("summary", "What a trace holds", "oscillon trace summary trace --json");
  summary.positional("TRACE_DIR", "", arguments->folder);
  summary.flag("--json", "Print one JSON object", [=] { arguments->json = true; });
  summary.flag("--verify", "Also read every row, to find any damage", [=] { arguments->verify = true; });
  set_printer(summary, [=] { print_summary(*arguments); });

  add_rows(trace, arguments, TraceLevel::kEvents, "Emissions in model order, as CSV: time_ps,node,port");
  add_rows(trace, arguments, TraceLevel::kValues, "Value changes in model order, as CSV: time_ps,node,value");
  add_rows(trace, arguments, TraceLevel::kPackets,
           "Each packet on each link, with its fate and its event, as CSV");

  Command links = trace.subcommand("links", "Each link's settings, packets, drops, load and stall, as CSV",
                                   "oscillon trace links trace");
  links.positional("TRACE_DIR", "", arguments->folder);
  set_printer(links, [=] { write_links_csv(Trace(arguments->folder), std::cout); });

  Command stations = trace.subcommand("stations", "Each tile's and router's table size, as CSV",
                                      "oscillon trace stations trace");
  stations.positional("TRACE_DIR", "", arguments->folder);
  set_printer(stations, [=] { write_stations_csv(Trace(arguments->folder), std::cout); });

  Command diff = trace.subcommand("diff", "The first event in which two traces differ",
                                  "oscillon trace diff one-rank two-ranks");
  diff.positional("TRACE_DIR", "", arguments->folder);
  diff.positional("OTHER_TRACE_DIR", "", arguments->other_folder);
  set_printer(diff, [=] { print_difference(*arguments); });
}

}  // namespace oscillon
