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

constexpr NamedFabric kLoihi{"loihi",
                             R"(# After the mesh of Intel's Loihi.
# From Davies et al. (2018), as quoted by the SANA-FE simulator; they are circuit simulations: 4.1 ns and
# 3.0 pJ for a hop east or west, 6.5 ns and 4.2 pJ north or south.
# Assumed: the rate, whose sending time of 0.29 ns comes on top of each hop; the buffers; copying at the
# source; stalling; 1 ns and no energy between a tile and its router.
# Not modelled: the chip's fixed 8 x 4 mesh and the barrier that ends each of its time steps.
)",
                             R"(topology = "mesh"
multicast = "source"
link = { latency_ns = 1, rate_mhz = 3440, buffer = 64 }
levels = [{}, { latency_ns = 4.1, energy_pj = 3.0 }, { latency_ns = 6.5, energy_pj = 4.2 }]
)"};

constexpr NamedFabric kSpinnaker{
    "spinnaker",
    R"(# After the torus of SpiNNaker, which copies by table and drops what it cannot pass on.
# From its makers' energy model: 0.8 nJ for each packet at each router, here split between the links in and out.
# Assumed: 100 ns a hop; 6.25 MHz between chips, for 40-bit packets at 250 Mbit/s; 10 ns and 100 MHz between
# a tile and its router; the buffers.
# Not modelled: the two diagonal links of each chip, detours, and sending dropped packets again.
# A full tile saturates these links unless its oscillators are slow: try --cycle-ns 2000000.
)",
    R"(topology = "torus"
when_full = "drop"
link = { latency_ns = 100, rate_mhz = 6.25, buffer = 16, energy_pj = 800 }
levels = [{ latency_ns = 10, rate_mhz = 100, buffer = 256, energy_pj = 400 }]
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
