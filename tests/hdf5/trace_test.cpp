#include "io/trace/trace.hpp"
#include "io/files.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <catch2/catch.hpp>

#include "io/trace/trace_csv.hpp"
#include "io/trace/trace_review.hpp"
#include "io/write_lock.hpp"
#include "problems/coloring/graph.hpp"
#include "tests/hdf5/sample_run.hpp"

namespace oscillon::testing {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
constexpr TraceLevel kValues = TraceLevel::kValues;
constexpr TraceLevel kEvents = TraceLevel::kEvents;

std::vector<TraceRow> rows_of(const Trace& trace, TraceLevel table, const TraceQuery& query = {}) {
  std::vector<TraceRow> rows;
  TraceCursor cursor(trace, table, query);
  while (const auto row = cursor.next()) rows.push_back(*row);
  return rows;
}

std::vector<std::pair<Time, std::int64_t>> costs_of(const Trace& trace) {
  std::vector<std::pair<Time, std::int64_t>> costs;
  trace.for_each_cost([&](Time time, std::int64_t cost) { costs.emplace_back(time, cost); });
  return costs;
}

TEST_CASE("a list of nodes takes ids, ranges and names") {
  CHECK(to_string(parse_node_list("17, 0-9,4-12,13", {}, 20)) == "0-13,17");
  const std::vector<std::string> names{"2", "a,b", "x-y"};
  CHECK(to_string(parse_node_list("2,x-y", names, 3)) == "0,2");
  CHECK(to_string(parse_node_list("a,b", names, 3)) == "1");
  for (const char* text : {"", "1,", "-1", "1-", "3-2", "1-2-3", "x", "1x", "20", "0-20", "99999999999"}) {
    CHECK_THROWS_AS(parse_node_list(text, {}, 20), UserError);
  }
}

TEST_CASE("a run that is filtered, and resumed on other ranks, comes back in model order") {
  const int rows_in_cycle = GENERATE(0, 1, 60);
  const Cycle from = GENERATE(0, 1, 2, 3, 5);
  const bool filtered = GENERATE(false, true);
  CAPTURE(rows_in_cycle, from, filtered);
  SampleRun run(rows_in_cycle);
  TraceSettings& settings = run.manifest.settings;
  settings.from = from;
  if (filtered) {
    settings.to = from + 2;
    settings.nodes.ranges = {{3, 120}, {140, 141}};
  }
  run.advance(filtered ? 1 : 3, {filtered ? 0 : 2, 3, 5});
  run.manifest = rewind_trace(run.folder, 3);
  run.advance(2, {6});

  const Trace trace(run.folder);
  const TraceQuery recorded{settings.time_of(from), settings.time_of(settings.to.value_or(6)),
                            settings.nodes};
  CHECK(rows_of(trace, kEvents) == run.expected_rows(6, recorded));
  CHECK(rows_of(trace, kValues) == run.expected_rows(6, recorded));
  CHECK(trace.first_state() == run.state_at(from));
  CHECK(costs_of(trace) == run.expected_costs(6, recorded));
}

TEST_CASE("queries cut through chunks, with few ranks or many") {
  const auto [ranks, rows_in_cycle] = GENERATE(table<std::uint32_t, int>({{2, 25000}, {150, 1000}}));
  SampleRun run(rows_in_cycle);
  run.advance(ranks, {3});
  const Trace trace(run.folder);
  for (const TraceQuery& query : {TraceQuery{}, TraceQuery{129, 131, {}}, TraceQuery{140, 260, {{{5, 9}}}}}) {
    const auto expected = run.expected_rows(3, query);
    CHECK((rows_of(trace, kEvents, query) == expected));
    CHECK((rows_of(trace, kValues, query) == expected));
  }
}

TEST_CASE("reading one cycle does not touch other chunks or parts") {
  SampleRun run(20000);
  run.advance(1, {4, 5});
  const Trace trace(run.folder);
  fs::remove(run.folder / trace.manifest().parts.back().file_name());
  const fs::path part = run.folder / "events-000000000000-0000.h5";
  const std::string whole = content_of(part);
  overwrite_byte(part, whole.size() / 8, ~whole[whole.size() / 8]);
  const TraceQuery query{300, 400, {}};
  CHECK((rows_of(trace, kEvents, query) == run.expected_rows(4, query)));
  CHECK_THROWS_WITH(rows_of(trace, kEvents), Contains(part.string() + ": is damaged"));
}

TEST_CASE("a part that is missing, cut, foreign or miscounted is refused by name") {
  SampleRun run(10);
  run.advance(2, {2, 4});
  const std::string name = "events-000000000000-0001.h5";
  std::string cause;
  SECTION("missing") {
    fs::remove(run.folder / name);
    cause = "this part of the trace is missing";
  }
  SECTION("cut") {
    fs::resize_file(run.folder / name, 500);
    cause = "is damaged or cut short";
  }
  SECTION("newer") {
    PlainFile(run.folder / name).set_attribute("format_version", 3);
    cause = "has format version 3";
  }
  SECTION("foreign") {
    PlainFile(run.folder / name).set_attribute("fingerprint", 1);
    cause = "is not the part that the manifest lists";
  }
  SECTION("miscounted") {
    for (TracePart& part : run.manifest.parts) part.rows += part.file_name() == name ? 1 : 0;
    commit_manifest(run.folder, run.manifest);
    cause = "is damaged or cut short: events/time_ps has";
  }
  const auto before = files_in(run.folder);
  CHECK_THROWS_WITH(summarize(Trace(run.folder)), Contains(name + ": " + cause));
  CHECK_THROWS_WITH(rewind_trace(run.folder, 2), Contains(name + ": " + cause));
  CHECK(files_in(run.folder) == before);
}

TEST_CASE("another run's network, and a folder that is no trace, are refused") {
  SampleRun run(1);
  CHECK_THROWS_WITH(Trace(run.folder), Contains("is not a trace folder"));
  run.advance(1, {1});
  fs::remove(run.folder / kNetworkFileName);
  write_network_file(run.folder / kNetworkFileName, Cnf{}, sample_network(1, 1), "{}");
  CHECK_THROWS_WITH(Trace(run.folder), Contains("network.h5: belongs to another run"));
}

TEST_CASE("rewinding removes only what the run left, and a refusal removes nothing") {
  SampleRun run(10);
  run.advance(2, {2});
  for (const char* name : {"notes.txt", "notes.1.draft", "events-2-0.h5"})
    std::ofstream(run.folder / name) << 1;
  const auto at_checkpoint = files_in(run.folder);
  run.manifest.result_json = "{}";
  run.manifest.complete = true;
  run.advance(2, {4});
  std::ofstream(run.folder / "events-000000000004-0007.h5") << "unlisted";
  std::ofstream(run.folder / "manifest.h5.0badf00d.draft") << "draft";

  const auto before = files_in(run.folder);
  CHECK_THROWS_WITH(rewind_trace(run.folder, 5), Contains("ends at cycle 4"));
  CHECK_THROWS_WITH(rewind_trace(run.folder, 3), Contains("runs past cycle 3"));
  const TraceManifest planned = check_rewind(run.folder, 2);
  CHECK(files_in(run.folder) == before);
  CHECK(rewind_trace(run.folder, 2) == planned);
  CHECK(files_in(run.folder) == at_checkpoint);
}

TEST_CASE("a writer killed between commits leaves a trace that opens and resumes") {
  SampleRun run(9000);
  const pid_t child = ::fork();
  if (child == 0) {
    run.advance(2, {1});
    TraceWriter writer(run.folder, run.manifest.settings, 0, 1, 1);
    for (const Cycle cycle : {1, 2}) writer.add_events(run.records_of(cycle));
    ::raise(SIGKILL);
  }
  REQUIRE(::waitpid(child, nullptr, 0) == child);
  CHECK((rows_of(Trace(run.folder), kEvents) == run.expected_rows(1, {})));
  const std::size_t files = files_in(run.folder).size();
  run.manifest = rewind_trace(run.folder, 1);
  CHECK(files_in(run.folder).size() == files - 1);
  run.advance(1, {3});
  CHECK((rows_of(Trace(run.folder), kEvents) == run.expected_rows(3, {})));
}

TEST_CASE("a full disk leaves the trace as of its last commit") {
  SampleRun run(9000);
  run.advance(1, {1});
  const auto before = files_in(run.folder);
  const auto advance_limited = [&] {
    const FileSizeLimit full(20000);
    run.advance(1, {4});
  };
  CHECK_THROWS_WITH(advance_limited(), Contains("cannot write: File too large"));
  CHECK((files_in(run.folder) == before));
}

TEST_CASE("one run at a time holds a trace") {
  const Scratch scratch;
  std::optional<FolderLock> first(std::in_place, scratch / "");
  CHECK_THROWS_WITH(FolderLock(scratch / ""), Contains("another run is writing"));
  first.reset();
  CHECK_NOTHROW(FolderLock(scratch / ""));
}

TEST_CASE("a comparison finds the first row that differs") {
  SampleRun left(10);
  SampleRun right(10);
  left.advance(1, {4});
  right.advance(3, {1, 3});
  const TraceComparison shorter = compare(Trace(left.folder), Trace(right.folder));
  CHECK(shorter.table == kEvents);
  CHECK(shorter.equal_rows == 30);
  CHECK(shorter.left == left.expected_rows(4, {})[30]);
  CHECK_FALSE(shorter.right);
  right.advance(2, {4});
  CHECK(compare(Trace(left.folder), Trace(right.folder)).same());

  SampleRun other(11);
  other.manifest.settings.level = kValues;
  other.advance(1, {4});
  const TraceComparison different = compare(Trace(left.folder), Trace(other.folder));
  CHECK(different.table == kValues);
  CHECK_FALSE(different.same());
  CHECK_THROWS_WITH(rows_of(Trace(other.folder), kEvents), Contains("holds no events"));
}

TEST_CASE("the summary counts rows and follows the cost") {
  SampleRun run(0);
  TraceWriter writer(run.folder, run.manifest.settings, 0, 1, 0);
  writer.start_values(run.holding_at(0), 0);
  const std::vector<Record> changes{{{5, StepKind::kTick, 1, 0, 0}, 1, 1},
                                    {{5, StepKind::kTick, 2, 0, 0}, 2, 1}};
  writer.add_values(changes);
  writer.add_costs(std::vector<CostAt>{{5, -2}, {100, 7}}, {199, 7});
  run.manifest.parts = writer.close_parts(run.manifest.end = 2);
  commit_manifest(run.folder, run.manifest);

  const Trace trace(run.folder);
  CHECK(trace.manifest() == run.manifest);
  CHECK_NOTHROW(verify(trace));
  const TraceSummary summary = summarize(trace);
  CHECK(std::tuple(summary.value_rows, summary.event_rows, summary.cost_rows) == std::tuple(2, 0, 2));
  CHECK(std::tuple(summary.first_cost, summary.least_cost, summary.last_cost) == std::tuple(0, -2, 7));
  CHECK(PlainFile(run.folder / "start.h5").read("nodes/tile")[SampleRun::kTiles + 1] == 1);
}

TEST_CASE("CSV shows names as safe text, and colours from 1") {
  const auto [problem, expected] = GENERATE(
      table<Problem, std::string>({{sample_cnf(), "7,0,0\n7,1,1\n7,2,0\n"},
                                   {Graph{3, {}}, "7,0,1\n7,1,2\n7,2,1\n"},
                                   {sample_table(), "7,\"'=1+1\",0\n7,\"a,\"\"b\"\"\",1\n7,zé,0\n"}}));
  SampleRun run(0, problem, 3);
  TraceWriter writer(run.folder, run.manifest.settings, 0, 1, 0);
  writer.start_values(run.holding_at(0), std::nullopt);
  for (NodeId node = 0; node < 3; ++node) {
    writer.add_values(std::vector<Record>{{{7, StepKind::kTick, node, 0, 0}, node, node % 2}});
  }
  run.manifest.parts = writer.close_parts(run.manifest.end = 1);
  commit_manifest(run.folder, run.manifest);

  const Trace trace(run.folder);
  std::ostringstream out;
  write_trace_csv(trace, kValues, {}, out);
  write_trace_csv(trace, kEvents, {}, out);
  CHECK(out.str() == "time_ps,node,value\n" + expected + "time_ps,node,port\n");
  CHECK(trace_csv_row(trace, kValues, {7, 0, 0}) == expected.substr(0, expected.find('\n')));
}

}  // namespace
}  // namespace oscillon::testing
