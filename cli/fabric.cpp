#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/fabric/fabric_presets.hpp"
#include "io/fabric/fabric_survey.hpp"
#include "io/fabric/load_table.hpp"
#include "io/text/parse_number.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

constexpr TileId kMaxTiles = 1U << 20;
constexpr std::uint64_t kMaxEvents = 1'000'000'000;

struct FabricArguments {
  std::string name;
  std::vector<std::string> params;
  TileId tiles = 16;
  std::vector<double> rates;
  LoadPlan plan;
  bool json = false;
};

std::vector<double> parse_rates(Text text) {
  std::vector<double> rates;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    std::string rate = text.substr(start, end - start);
    rate.erase(0, rate.find_first_not_of(' ')).erase(rate.find_last_not_of(' ') + 1);
    rates.push_back(parse_real(rate, 1e-6, 1e6));
    start = end + 1;
  }
  return rates;
}

int show(const FabricArguments& arguments) {
  if (!is_printing_rank()) return 0;
  const FabricMap map(read_fabric(arguments.name, arguments.params), arguments.tiles);
  const NamedFabric* named = fabric_named(arguments.name);
  std::string notes(named == nullptr ? "" : named->notes);
  if (!notes.empty() && !arguments.params.empty())
    notes += "# These notes are on the preset as it was before --fabric-param changed it.\n";
  return print_once(notes + (notes.empty() ? "" : "\n") + format_fabric(map.spec()) + '\n' +
                    format_survey(map));
}

void require_possible_load(const FabricArguments& arguments, const FabricSpec& fabric) {
  if (fabric.topology == Topology::kIdeal) throw UserError("the ideal fabric has no links to load");
  if (arguments.plan.fanout >= arguments.tiles) {
    throw UserError(fmt::format("--fanout {}: must be less than --tiles, since an event goes to other tiles",
                                arguments.plan.fanout));
  }
  if (const double least = std::ranges::min(arguments.rates); !arguments.plan.fits(least)) {
    throw UserError(
        fmt::format("at a rate of {}, --warm-up and --events pass the end of model time (26 days)", least));
  }
}

int load(const FabricArguments& arguments) {
  if (!is_printing_rank()) return 0;
  const FabricSpec fabric = read_fabric(arguments.name, arguments.params);
  require_possible_load(arguments, fabric);
  const Flights flights(fabric, arguments.tiles, {}, arguments.plan.seed);
  if (!arguments.json) print_once(load_table_heading());
  std::vector<LoadPoint> points;
  for (const double rate : arguments.rates) {
    points.push_back(measure_load(flights, arguments.plan, rate));
    if (!arguments.json) print_once(load_table_row(points.back()));
    if (!points.back().settled) {
      print_message("warning",
                    fmt::format("at a rate of {} the fabric was still filling up; raise --warm-up", rate));
    }
  }
  return arguments.json ? print_once(load_table_json(arguments.tiles, arguments.plan, points) + '\n') : 0;
}

void add_shape_options(Command& command, const std::shared_ptr<FabricArguments>& arguments,
                       bool needs_tiles) {
  command.positional("FABRIC", fabric_names() + " or a TOML file", arguments->name);
  command.option(as_argument("fabric-param"), [=](Text text) { arguments->params.push_back(text); });
  command.option(
      {"--tiles", "N", needs_tiles ? "How many tiles it joins" : "How many tiles it joins [16]", needs_tiles},
      [=](Text text) { arguments->tiles = static_cast<TileId>(parse_whole(text, 2, kMaxTiles)); });
}

void add_load_options(Command& command, const std::shared_ptr<FabricArguments>& arguments) {
  command.option({"--rates", "LIST", "Events a microsecond from each tile, as in 1,2.5,10", true},
                 [=](Text text) { arguments->rates = parse_rates(text); });
  command.option({"--fanout", "K", "Each event goes to so many other tiles [1]"}, [=](Text text) {
    arguments->plan.fanout = static_cast<TileId>(parse_whole(text, 1, kMaxTiles - 1));
  });
  command.option({"--events", "N", "Measure for about so many events from each tile [1000]"},
                 [=](Text text) { arguments->plan.events = parse_whole(text, 1, kMaxEvents); });
  command.option({"--warm-up", "N", "Before that, send about so many [1000]"},
                 [=](Text text) { arguments->plan.warm_up = parse_whole(text, 0, kMaxEvents); });
  command.option({"--seed", "S", "[1]"}, [=](Text text) {
    arguments->plan.seed = parse_whole(text, 0, std::numeric_limits<std::uint64_t>::max());
  });
  command.flag("--json", "Print one JSON object", [=] { arguments->json = true; });
}

}  // namespace

void add_fabric(Command& root) {
  const auto arguments = std::make_shared<FabricArguments>();
  const std::string show_example = "oscillon fabric show loihi --tiles 128";
  Command fabric = root.subcommand("fabric", "Look at a fabric on its own", show_example);

  Command show_command =
      fabric.subcommand("show", "The fabric as a full file, with its size and latencies", show_example);
  add_shape_options(show_command, arguments, false);
  show_command.action([=] { return show(*arguments); });

  Command load_command = fabric.subcommand(
      "load", "A load-latency table for uniform random traffic",
      "oscillon fabric load mesh --fabric-param link.rate_mhz=100 --tiles 64 --rates 10,30,50");
  add_shape_options(load_command, arguments, true);
  add_load_options(load_command, arguments);
  load_command.action([=] { return load(*arguments); });
}

}  // namespace oscillon
