#include "cli/run_options.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>

#include "cli/fabric_options.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/paper_rule.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

constexpr std::uint32_t kMaxThreads = 1024;

Cycle parse_cycle(Text text, std::uint64_t least = 0) {
  return static_cast<Cycle>(parse_whole(text, least, kEndOfTime));
}

std::uint32_t parse_count(Text text, std::uint32_t most) {
  return static_cast<std::uint32_t>(parse_whole(text, 1, most));
}

/// A model option is noted as given, to be held against a compiled file or a checkpoint.
void add_noted(Command& command, Request& request, const Command::Option& option,
               const Command::Taker& take) {
  std::string key = option.name == "--fabric-param" ? "fabric" : option.name.substr(2);
  std::ranges::replace(key, '-', '_');
  command.option(option, [&request, key, take](Text text) {
    take(text);
    request.given.insert(key);
  });
}

void add_param(ModelOptions& model, Text text) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos)
    throw UserError("must be NAME=VALUE; `oscillon systems` lists the names");
  constexpr double kLargest = 1e18;
  const std::string name = text.substr(0, equals);
  const std::string value = text.substr(equals + 1);
  model.params.erase(name);
  model.choices.erase(name);
  if (!value.empty() && std::ranges::all_of(value, [](unsigned char each) { return std::isalpha(each); })) {
    model.choices[name] = value;
  } else {
    model.params[name] = parse_real(value, -kLargest, kLargest);
  }
}

AddedFile parse_added_file(Text text) {
  const std::size_t colon = text.find(':');
  if (colon == 0 || colon == std::string::npos || colon + 1 == text.size())
    throw UserError("must be CYCLE:FILE, as in 500:more.cnf");
  return {parse_cycle(text.substr(0, colon)), text.substr(colon + 1)};
}

void add_oscillator_options(Command& command, Request& request) {
  OscillatorOptions& oscillators = request.model.oscillators;
  add_noted(command, request,
            {"--spread", "X", "Frequencies are uniform within this share of the nominal one [0.1]"},
            [&](Text text) {
              oscillators.spread = parse_real(text, 0, 1);
              if (oscillators.spread == 1)
                throw UserError("must be under 1, or an oscillator could stand still");
            });
  command.choice<TickMode>({"--ticks", "", "How oscillators tick [periodic]"}, kTickNames,
                           [&](TickMode mode) {
                             oscillators.ticks = mode;
                             request.given.insert("ticks");
                           });
  add_noted(command, request, {"--cycle-ns", "T", "The nominal period, which is one cycle [500]"},
            [&](Text text) { oscillators.cycle = std::llround(1000 * parse_real(text, 0.01, 1e8)); });
}

void add_trace_options(Command& command, TraceOptions& trace) {
  command.option({"--trace", "DIR", "Write a trace into this new or empty folder"},
                 [&](Text text) { trace.folder = text; });
  command.choice<TraceLevel>(
      {"--record", "", "Value changes, emissions too, or packets too [values]"},
      {{"values", TraceLevel::kValues}, {"events", TraceLevel::kEvents}, {"packets", TraceLevel::kPackets}},
      [&](TraceLevel level) { trace.level = level; });
  command.option({"--record-nodes", "LIST", "Only these nodes: ids from 0, ranges or names, as in 0-9,17"},
                 [&](Text text) { trace.nodes = text; });
  command.option({"--record-from", "C", "Record from the start of this cycle"},
                 [&](Text text) { trace.from = parse_cycle(text); });
  command.option({"--record-to", "C", "Record up to the start of this cycle"},
                 [&](Text text) { trace.to = parse_cycle(text); });
}

void add_model_options(Command& command, Request& request, bool needs_cycles) {
  ModelOptions& model = request.model;
  command.heading("Model (part of the result)");
  add_noted(command, request, {"--seed", "S", "[1]"},
            [&](Text text) { model.seed = parse_whole(text, 0, std::numeric_limits<std::uint64_t>::max()); });
  add_noted(command, request,
            {"--cycles", "N", "Stop at this model time, counted from 0 also after a resume", needs_cycles},
            [&](Text text) { model.cycles = parse_cycle(text); });
  command.flag("--keep-going", "Do not stop at a solution; the result describes the end", [&] {
    model.keep_going = true;
    request.given.insert("keep_going");
  });
  add_oscillator_options(command, request);
  add_noted(command, request, {"--delay", "D", "Delay each event at each target by up to D cycles more [0]"},
            [&](Text text) { model.delay = parse_real(text, 0, 1e6); });
  add_noted(command, request, {"--loss", "P", "Lose each event at each target with this chance [0]"},
            [&](Text text) { model.loss = parse_real(text, 0, 1); });
  add_noted(command, request,
            {"--param", "NAME=VALUE", "A system's own parameter, as in skip=3", false, true},
            [&](Text text) { add_param(model, text); });
  add_noted(command, request, {"--init", "FILE", "Start values, as a solution is printed [random]"},
            [&](Text text) { model.init = text; });
}

void add_engine_options(Command& command, HostOptions& host) {
  command.heading("Host (changes no result, except on the realtime engine)");
  command.choice<EngineKind>({"--engine", "", "reference checks virtual; realtime never repeats [virtual]"},
                             kEngineNames, [&](EngineKind engine) { host.engine = engine; });
  command.option(
      {"--period-ms", "X", "The wall time of a cycle on the realtime engine [one that it keeps up with]"},
      [&](Text text) { host.period_ms = parse_real(text, 0.001, 1e7); });
  command.option({"--threads", "T", "On each rank [as many as pay off]"},
                 [&](Text text) { host.threads = parse_count(text, kMaxThreads); });
  command.option(
      {"--time-limit", "SECONDS", "Stop at the end of the cycle in which this much wall time has passed"},
      [&](Text text) { host.time_limit = parse_real(text, 0, 1e9); });
}

void add_host_options(Command& command, HostOptions& host) {
  add_engine_options(command, host);
  add_trace_options(command, host.trace);
  command.option(
      {"--checkpoint", "DIR", "Keep a checkpoint here: on SIGUSR1, and when the run stops unsolved"},
      [&](Text text) { host.checkpoint = text; });
  command.option({"--checkpoint-every", "CYCLES", "Also write one this often"},
                 [&](Text text) { host.checkpoint_every = parse_cycle(text, 1); });
}

}  // namespace

void add_problem_options(Command& command, Request& request) {
  command.heading("Problem");
  add_noted(command, request,
            {"--system", "NAME", "See `oscillon systems` [sat, coloring or tsp, by the input]"},
            [&](Text text) { request.model.system = text; });
  add_noted(command, request, {"--colors", "K", "The number of colours for a graph"},
            [&](Text text) { request.model.colors = parse_count(text, ColoringVertex::kMaxColors); });
  command.flag("--drop-self-loops", "Leave out a graph's self loops instead of refusing it",
               [&] { request.drop_self_loops = true; });
  add_noted(command, request,
            {"--add", "CYCLE:FILE", "Further clauses or edges, in force from that cycle", false, true},
            [&](Text text) { request.model.added_files.push_back(parse_added_file(text)); });
}

void add_layout_options(Command& command, Request& request) {
  command.heading("Tiles and fabric (part of the result)");
  add_noted(command, request,
            {"--fabric", "NAME|FILE", fabric_help() + " [tree; ideal for sat-complete and tsp]"},
            [&](Text text) { request.fabric = text; });
  add_noted(command, request, fabric_param_option(),
            [&](Text text) { request.fabric_params.push_back(text); });
  add_noted(command, request, {"--tile-size", "N", "The most nodes on a tile [2048]"}, [&](Text text) {
    request.model.tile_size = parse_count(text, std::numeric_limits<std::uint32_t>::max());
  });
  command.choice<PlacementMethod>(
      {"--placement", "", "How nodes get their tiles; quick starts soonest [partition]"}, kPlacementNames,
      [&](PlacementMethod method) {
        request.model.placement = method;
        request.given.insert("placement");
      });
}

void add_presentation_options(Command& command, Presentation& presentation) {
  command.heading("Output");
  command.flag("--json", "Print the result as one JSON object", [&] { presentation.json = true; });
  add_progress_options(command, presentation);
}

void add_progress_options(Command& command, Presentation& presentation) {
  command.flag("--quiet", "Print no progress and no warnings", [&] { presentation.quiet = true; });
  command.flag("--progress", "Print progress also where standard error is no terminal",
               [&] { presentation.progress = true; });
}

void add_study_options(Command& command, Request& request) {
  add_problem_options(command, request);
  add_layout_options(command, request);
  add_model_options(command, request, false);
  add_engine_options(command, request.host);
}

void add_run_options(Command& command, RunArguments& arguments, CycleLimit limit) {
  add_layout_options(command, arguments.request);
  add_model_options(command, arguments.request, limit == CycleLimit::kRequired);
  add_host_options(command, arguments.request.host);
  add_presentation_options(command, arguments.presentation);
  command.flag("--exit-zero", "Exit with 0 instead of the SAT statuses 10 and 20",
               [&] { arguments.presentation.exit_zero = true; });
}

}  // namespace oscillon
