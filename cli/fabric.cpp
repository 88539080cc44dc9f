#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/run_options.hpp"
#include "io/fabric/diagnosis.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/fabric/fabric_presets.hpp"
#include "io/fabric/fabric_survey.hpp"
#include "io/fabric/load_table.hpp"
#include "io/text/parse_number.hpp"
#include "model/reporting/error.hpp"
#include "router/topology/deadlock.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {
namespace {

using Text = const std::string&;

constexpr TileId kMaxTiles = 1U << 20;
constexpr TileId kTilesToShow = 16;
constexpr std::uint64_t kMaxEvents = 1'000'000'000;

struct FabricArguments {
  std::string name;
  std::vector<std::string> params;
  std::optional<TileId> tiles;
  bool lists_links = false;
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

Pattern parse_pattern(Text text) {
  const auto* found = std::ranges::find(kPatternWords, text);
  if (found == kPatternWords.end())
    throw UserError(fmt::format("must be one of {}", fmt::join(kPatternWords, "|")));
  return static_cast<Pattern>(found - kPatternWords.begin());
}

/// A fabric that grows by whole units gets the next size up.
TileId tiles_to_look_at(const FabricSpec& fabric, std::optional<TileId> asked_for) {
  const TileId own = own_tiles(fabric);
  if (own > 0 && asked_for.value_or(own) != own)
    throw UserError(fmt::format("--tiles {}: this fabric has {} tiles of its own; leave the option out",
                                *asked_for, own));
  const TileId tiles = own > 0 ? own : tiles_for_all(fabric, asked_for.value_or(kTilesToShow));
  if (tiles > 2 * kMaxTiles)
    throw UserError(fmt::format("this command takes at most 2^21 tiles, not {}", tiles));
  return tiles;
}

int show(const FabricArguments& arguments) {
  const FabricSpec fabric = read_fabric(arguments.name, arguments.params);
  const FabricMap map(fabric, tiles_to_look_at(fabric, arguments.tiles));
  const NamedFabric* named = fabric_named(arguments.name);
  std::string notes(named == nullptr ? "" : named->notes);
  if (!notes.empty() && !arguments.params.empty())
    notes += "# These notes are on the preset as it was before --fabric-param changed it.\n";
  return print_output(notes + (notes.empty() ? "" : "\n") + format_fabric(fabric, true) + '\n' +
                      format_survey(map) + (arguments.lists_links ? "#\n" + format_links(map) : ""));
}

void require_possible_load(const FabricArguments& arguments, const FabricMap& map) {
  if (arguments.plan.fanout > 1 && arguments.plan.pattern != Pattern::kUniform)
    throw UserError("--fanout needs the uniform pattern; in the others an event goes to one tile");
  if (arguments.plan.fanout >= map.living_tiles()) {
    throw UserError(fmt::format("--fanout {}: must be less than --tiles, since an event goes to other tiles",
                                arguments.plan.fanout));
  }
  if (const double least = std::ranges::min(arguments.rates); !arguments.plan.fits(least)) {
    throw UserError(
        fmt::format("at a rate of {}, --warm-up and --events pass the end of model time (26 days)", least));
  }
}

/// No warm-up fills a source queue that has no limit.
std::string warning_of_filling(const FabricSpec& fabric, const LoadPoint& point) {
  const auto backlog = warning_of_backlog(1 - point.carried_mhz / point.offered_mhz, point.diagnosis);
  if (fabric.source_queue == 0U && backlog)
    return fmt::format("at a rate of {}, {}", point.rate_mhz, *backlog);
  return fmt::format("at a rate of {} the fabric was still filling up; raise --warm-up", point.rate_mhz);
}

int load(const FabricArguments& arguments) {
  const FabricSpec fabric = read_fabric(arguments.name, arguments.params);
  if (fabric.topology == Topology::kIdeal) throw UserError("the ideal fabric has no links to load");
  if (!arguments.tiles && own_tiles(fabric) == 0)
    throw UserError("--tiles is required, since this fabric has no size of its own");
  const Flights flights(fabric, tiles_to_look_at(fabric, arguments.tiles), {}, arguments.plan.seed);
  require_possible_load(arguments, flights.map());
  require_no_circle_of_waits(flights.map());
  std::vector<LoadPoint> points;
  for (const double rate : arguments.rates) {
    points.push_back(measure_load(flights, arguments.plan, rate));
    if (!arguments.json)
      print_output((points.size() == 1 ? load_table_heading() : "") + load_table_row(points.back()));
    if (const auto warning = warning_of_drops(points.back().turned_away, points.back().diagnosis))
      print_message("warning", fmt::format("at a rate of {}, {}", rate, *warning));
    if (!points.back().settled) print_message("warning", warning_of_filling(fabric, points.back()));
  }
  return arguments.json ? print_output(load_table_json(flights.map().tiles(), arguments.plan, points) + '\n')
                        : 0;
}

void add_shape_options(Command& command, const std::shared_ptr<FabricArguments>& arguments,
                       bool needs_tiles) {
  command.positional("FABRIC", fabric_names() + " or a TOML file", arguments->name);
  command.option(as_argument("fabric-param"), [=](Text text) { arguments->params.push_back(text); });
  command.option({"--tiles", "N",
                  needs_tiles ? "How many tiles it joins, unless it has its own"
                              : "How many tiles it joins [its own, or 16]"},
                 [=](Text text) { arguments->tiles = static_cast<TileId>(parse_whole(text, 2, kMaxTiles)); });
}

void add_load_options(Command& command, const std::shared_ptr<FabricArguments>& arguments) {
  command.option({"--rates", "LIST", "Events a microsecond from each tile, as in 1,2.5,10", true},
                 [=](Text text) { arguments->rates = parse_rates(text); });
  command.option(
      {"--pattern", fmt::format("{}", fmt::join(kPatternWords, "|")), "To whom each tile sends [uniform]"},
      [=](Text text) { arguments->plan.pattern = parse_pattern(text); });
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
  show_command.flag("--links", "Also list each link", [=] { arguments->lists_links = true; });
  show_command.action([=] { return show(*arguments); });

  Command load_command = fabric.subcommand(
      "load", "A load-latency table for synthetic traffic",
      "oscillon fabric load mesh --fabric-param link.rate_mhz=100 --tiles 64 --rates 10,30,50");
  add_shape_options(load_command, arguments, true);
  add_load_options(load_command, arguments);
  load_command.action([=] { return load(*arguments); });
}

}  // namespace oscillon
