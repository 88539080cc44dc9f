#include "io/fabric/fabric_presets.hpp"

#include <algorithm>
#include <array>

#include "io/text/words.hpp"

namespace oscillon {
namespace {

constexpr NamedFabric kPrototype{
    "prototype",
    R"(# The serial router of Mostafa, Müller and Indiveri's prototype (2015): every event, even one that stays on
# its chip, passes one router on an FPGA.
# From the paper: that design alone. It gives no figure for the router.
# Assumed: every number. Also that one packet serves all of an event's targets on a chip.
# A full chip saturates this router unless its oscillators are slow: try --cycle-ns 2000000.
)",
    R"(topology = "bus"
multicast = "source"
local = "routed"
link = { latency_ns = 50, rate_mhz = 10, buffer = 2048 }
)"};

constexpr NamedFabric kLoihi{
    "loihi",
    R"(# After Intel's Loihi: four cores to a router, 8 x 4 routers to a chip, and as many chips as the network
# needs, whose meshes abut. A tile is a core.
# From Davies et al. (2018), who give circuit simulations: 4.1 ns and 3.0 pJ for a hop east or west, and 6.5 ns
# and 4.0 pJ north or south; 3.44 G spikes a second for a router, here shared among its four links to others.
# Assumed: that the sending time comes on top of each hop; the buffers; copying at the source; stalling; 1 ns
# and no energy between a core and its router; that a hop between chips is like one within.
# Not modelled: the barrier that ends each of its time steps.
# A hop's latency and energy are set by level, so change them there: levels 3 and 4 lie between chips.
)",
    R"(multicast = "source"
link = { latency_ns = 1, rate_mhz = 860, buffer = 64 }
tiers = [{ topology = "tree", arity = 4, count = 4 }, { topology = "mesh", width = 8, height = 4 },
         { topology = "mesh", join = "edges" }]
levels = [{}, { latency_ns = 4.1, energy_pj = 3.0 }, { latency_ns = 6.5, energy_pj = 4.0 },
          { latency_ns = 4.1, energy_pj = 3.0 }, { latency_ns = 6.5, energy_pj = 4.0 }]
)"};

constexpr NamedFabric kSpinnaker{
    "spinnaker",
    R"(# After SpiNNaker: 18 cores and one router to a chip, and a torus of as many chips as the network needs. It
# copies by table, and drops what it cannot pass on. A tile is a core.
# From its makers' energy model: 1 nJ for each packet at each router, here split between the links in and out.
# Assumed: 100 ns a hop; 6.25 MHz between chips, for 40-bit packets at 250 Mbit/s; 10 ns and 100 MHz between
# a core and its router; the buffers.
# Not modelled: the two diagonal links of each chip, detours, sending dropped packets again, and the masks by
# which its 1,024 table entries each serve many sources.
# The links of the cores are set as level 0, so change them there.
# A full tile saturates these links unless its oscillators are slow: try --cycle-ns 20000000.
)",
    R"(when_full = "drop"
link = { latency_ns = 100, rate_mhz = 6.25, buffer = 16, energy_pj = 1000 }
tiers = [{ topology = "tree", arity = 18, count = 18 }, { topology = "torus" }]
levels = [{ latency_ns = 10, rate_mhz = 100, buffer = 256, energy_pj = 500 }]
)"};

constexpr std::array kNamedFabrics{NamedFabric{"tree", "", ""},
                                   NamedFabric{"ideal", "", R"(topology = "ideal")"},
                                   NamedFabric{"mesh", "", R"(topology = "mesh")"},
                                   NamedFabric{"torus", "", R"(topology = "torus")"},
                                   NamedFabric{"bus", "", R"(topology = "bus")"},
                                   kPrototype,
                                   kLoihi,
                                   kSpinnaker};

}  // namespace

std::string fabric_names() {
  std::string names;
  for (const NamedFabric& named : kNamedFabrics) names.append(names.empty() ? "" : ", ").append(named.name);
  return names;
}

const NamedFabric* fabric_named(std::string_view name) {
  const auto* found = std::ranges::find(kNamedFabrics, lower_case(name), &NamedFabric::name);
  return found == kNamedFabrics.end() ? nullptr : found;
}

}  // namespace oscillon
