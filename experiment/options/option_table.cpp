#include "experiment/options/option_table.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>

#include "experiment/options/option_types.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/users/plugins.hpp"
#include "io/fabric/fabric_presets.hpp"
#include "io/problems/read_problem.hpp"

namespace oscillon {
namespace option_types {
namespace {

using enum OptionGroup;

constexpr std::uint32_t kMaxThreads = 1024;
constexpr double kLargestTarget = 1e100;

const std::map<std::string, TickMode> kTickNames{{"periodic", TickMode::kPeriodic},
                                                 {"poisson", TickMode::kPoisson}};
const std::map<std::string, Mismatch> kMismatchNames{{"uniform", Mismatch::kUniform},
                                                     {"gaussian", Mismatch::kGaussian}};
const std::map<std::string, TraceLevel> kLevelNames{
    {"values", TraceLevel::kValues}, {"events", TraceLevel::kEvents}, {"packets", TraceLevel::kPackets}};

/// From 0 to under 1. `danger` says what 1 would do.
OptionType share(auto member, const std::string& danger) {
  const auto parse = [=](Text text) {
    const double number = parse_real(text, 0, 1);
    if (number == 1) throw UserError("must be under 1, or " + danger);
    return number;
  };
  return field(member, "X", parse, std::identity());
}

OptionType nanoseconds(auto member, double least, double most) {
  return field(
      member, "T", [=](Text text) { return std::llround(1000 * parse_real(text, least, most)); },
      [](Time time) { return static_cast<double>(time) / 1000; });
}

std::string object_to_tiles(const Json& stored) {
  return stored.is_null() ? "--tiles contradicts this file, which was made by tile size; leave the option out"
                          : "";
}

std::string object_to_additions(const Json& stored) {
  return stored.empty() ? "this was made without --add, and its wiring is fixed; give --add with the source "
                          "file, to `solve` or `compile`"
                        : "";
}

std::string object_to_fixed(const Json& stored) {
  return stored.get<std::string>().empty() ? "this was made without --fixed, which shapes the wiring; give "
                                             "--fixed with the source file, to "
                                             "`solve` or `compile`"
                                           : "";
}

std::string object_to_frequencies(const Json& stored) {
  return "--frequencies contradicts this file, which " +
         (stored.is_null() ? "was made without it" : "holds those of " + json_text(stored.at("file"))) +
         "; leave the option out";
}

std::string default_systems() {
  return solver_names([](const Solver& solver) {
    const ProblemKind& input = *solver.facts().inputs.front();
    return !input.facts().is_network && default_solver(input) == &solver;
  });
}

std::string ideal_systems() {
  return solver_names([](const Solver& solver) { return solver.facts().wants_ideal_fabric; });
}

std::vector<std::string> graph_problems() {
  std::vector<std::string> names;
  for (const ProblemCodec* codec : all_codecs()) {
    if (const std::string& name = codec->kind().facts().posed_as; !name.empty()) names.push_back(name);
  }
  return names;
}

std::vector<Option> general_rows() {
  // clang-format off
  return {
      {"system", kProblem, text(&ModelOptions::system, "NAME"),
       "See `oscillon systems` [by the input: " + default_systems() + "]"},
      {"plugin", kProblem, {.form = "FILE", .parse = [](Request& /*request*/, Text text) { load_plugin(text); }, .repeats = true},
       "Add the systems of a compiled rule, as in mine.so"},
      {"problem", kProblem, reading_choice(&ModelOptions::posed, graph_problems()),
       "What to do with a graph [coloring with --colors; else maxcut if it has weights]"},
      {"format", kProblem, reading_choice(&ModelOptions::format, format_keys()),
       "The input's format [told by its content, except for metis and biqmac]"},
      {"header", kProblem, reading_choice(&ModelOptions::header, {"yes", "no"}),
       "Whether an edge list's first line names its columns [told by its content, where that is plain]"},

      {"fabric", kLayout, fabric(),
       fabric_names() + " or a TOML file [tree; ideal for " + ideal_systems() + "]"},
      {.name = "fabric-param", .group = kLayout, .type = fabric_parameters(),
       .help = "One key of a fabric file, as in link.loss=0.01", .part_of = "fabric"},
      {"tile-size", kLayout, whole(&ModelOptions::tile_size, "N", 1, std::numeric_limits<std::uint32_t>::max()),
       "The most nodes on a tile"},
      {.name = "tiles", .group = kLayout, .type = whole(&ModelOptions::tiles, "N", 1, kMostTilesToPlaceOn),
       .help = "Share the nodes evenly among so many tiles, in place of --tile-size",
       .objection = object_to_tiles},
      {"placement", kLayout, placement(),
       "How nodes get their tiles; quick starts soonest. A file has each node's, one a line"},
      {.name = "add", .group = kProblem, .type = added_files(),
       .help = "Further clauses or edges, in force from that cycle", .objection = object_to_additions},
      {.name = "fixed", .group = kProblem, .type = text(&ModelOptions::fixed, "FILE"),
       .help = "Variables that keep their values: literals, or lines of a vertex and its value",
       .objection = object_to_fixed},

      {.name = "seed", .group = kModel,
       .type = whole(&ModelOptions::seed, "S", 0, std::numeric_limits<std::uint64_t>::max()),
       .help = "Decides all that is drawn", .is_for_baselines = true},
      {.name = "cycles", .group = kModel, .type = whole(&ModelOptions::cycles, "N", 0, kEndOfTime),
       .help = "Stop at this model time, counted from 0 also after a resume", .is_for_baselines = true,
       .may_change = true},
      {.name = "target", .group = kModel, .type = real(&ModelOptions::target, "X", -kLargestTarget, kLargestTarget),
       .help = "Stop, as solved, once the objective is this good, or the cost this low", .is_for_baselines = true, .may_change = true},
      {"keep-going", kModel, flag(&ModelOptions::keep_going),
       "Do not stop at a solution; the result describes the end"},
      {"spread", kModel, share(&OscillatorOptions::spread, "an oscillator could stand still"),
       "Frequencies lie within this share of the nominal one, or have this standard deviation"},
      {"mismatch", kModel, choice(&OscillatorOptions::mismatch, kMismatchNames),
       "How frequencies are drawn; for gaussian, --spread is the standard deviation"},
      {.name = "frequencies", .group = kModel, .type = frequencies(),
       .help = "Ticks a cycle, one a line: for each node, or for each place on a tile [drawn]",
       .objection = object_to_frequencies},
      {"jitter", kModel, real(&OscillatorOptions::jitter, "X", 0, 1),
       "The standard deviation of each period, as a share of it"},
      {"drift", kModel, real(&OscillatorOptions::drift, "X", 0, 1),
       "The same for a frequency's step in each cycle; it turns back at 50% from its start"},
      {"coupling", kModel, share(&OscillatorOptions::coupling, "one tick would set off a whole tile"),
       "A tick moves the four phases beside it on its tile towards their nearest tick, by this share"},
      {"ticks", kModel, choice(&OscillatorOptions::ticks, kTickNames),
       "How oscillators tick"},
      {"cycle-ns", kModel, nanoseconds(&OscillatorOptions::cycle, 0.01, 1e8),
       "The nominal period, which is one cycle"},
      {"delay", kModel, real(&ModelOptions::delay, "D", 0, 1e6),
       "Delay each event at each target by up to D cycles more"},
      {"loss", kModel, real(&ModelOptions::loss, "P", 0, 1),
       "Lose each event at each target with this chance"},
      {.name = "param", .group = kModel, .type = parameters(),
       .help = "A system's own parameter, as in skip=3", .is_for_baselines = true},
      {.name = "init", .group = kModel, .type = text(&ModelOptions::init, "FILE"),
       .help = "Start values, as a solution is printed [random]", .is_for_baselines = true},
      {"link-interval", kModel, whole(&ModelOptions::link_interval, "CYCLES", 1, kEndOfTime),
       "Also tally the links for each such interval, to find their peak"},
      {.name = "injections", .group = kModel,
       .type = whole(&ModelOptions::injections, "", 0, std::numeric_limits<std::uint64_t>::max()), .help = "",
       .is_internal = true},

      {"engine", kHost, choice(&HostOptions::engine, kEngineNames),
       "reference checks virtual; realtime never repeats"},
      {"period-ms", kHost, real(&HostOptions::period_ms, "X", 0.001, 1e7),
       "The wall time of a cycle on the realtime engine [one that it keeps up with]"},
      {"threads", kHost, whole(&HostOptions::threads, "T", 1, kMaxThreads),
       "On each rank, to place and to run [as many as pay off]"},
      {"time-limit", kHost, real(&HostOptions::time_limit, "SECONDS", 0, 1e9),
       "Stop at the end of the cycle in which this much wall time has passed"},

      {"trace", kFiles, text(&TraceOptions::folder, "DIR"),
       "Write a trace into this new or empty folder"},
      {"record", kFiles, choice(&TraceOptions::level, kLevelNames),
       "Value changes, emissions too, or packets too [values]"},
      {"record-nodes", kFiles, text(&TraceOptions::nodes, "LIST"),
       "Only these nodes: ids from 0, ranges, names or labels, as in 0-9,17"},
      {"record-from", kFiles, whole(&TraceOptions::from, "C", 0, kEndOfTime),
       "Record from the start of this cycle"},
      {"record-to", kFiles, whole(&TraceOptions::to, "C", 0, kEndOfTime),
       "Record up to the start of this cycle"},
      {"record-phases", kFiles, whole(&TraceOptions::phases, "CYCLES", 0, kEndOfTime),
       "Under jitter, drift or coupling, sample the phases this often; 0 never [1 for each 4096 nodes]"},
      {"checkpoint", kFiles, text(&HostOptions::checkpoint, "DIR"),
       "Keep a checkpoint here: on SIGUSR1, and when the run stops unsolved"},
      {"checkpoint-every", kFiles, whole(&HostOptions::checkpoint_every, "CYCLES", 1, kEndOfTime),
       "Also write one this often"},
  };
  // clang-format on
}

/// The options that the kinds of problem bring follow --system.
std::vector<Option> all_rows() {
  std::vector<Option> rows = general_rows();
  auto place = rows.begin();
  for (const ProblemCodec* codec : all_codecs()) {
    for (const ProblemOption& option : codec->kind().facts().options)
      place = rows.insert(place + 1, {option.name, kProblem, of_a_problem(option), option.help});
  }
  return rows;
}

}  // namespace
}  // namespace option_types

void Option::take(Request& request, const std::string& text) const {
  type.parse(request, text);
  request.given.insert(part_of.empty() ? name : part_of);
}

std::string Option::full_help() const {
  return type.default_text.empty() ? help : help + " [" + type.default_text + "]";
}

const std::vector<Option>& all_options() {
  static const std::vector<Option> rows = option_types::all_rows();
  return rows;
}

const Option& option_named(const std::string& name) {
  const auto found = std::ranges::find(all_options(), name, &Option::name);
  if (found == all_options().end()) throw std::out_of_range("there is no option " + name);
  return *found;
}

}  // namespace oscillon
