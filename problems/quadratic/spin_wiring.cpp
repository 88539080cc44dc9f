#include "problems/quadratic/spin_wiring.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

double spin_scale(const Couplings& couplings) {
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(couplings.greatest_reach())));
  return std::ldexp(1, Spin::kFieldBits - bits);
}

Word even_word(std::int64_t weight, double scale) {
  return static_cast<Word>(2 * std::llround(static_cast<double>(weight) * scale / 2));
}

/// It keeps its sign, since a spin with no links and no bias never flips.
Word bias_word(std::int64_t bias, double scale) {
  const Word word = even_word(bias, scale);
  return word != 0 || bias == 0 ? word : static_cast<Word>(bias > 0 ? 2 : -2);
}

}  // namespace

Network wire_spins(const Couplings& couplings) {
  const double scale = spin_scale(couplings);
  Network network;
  network.variables = network.neighbour_lists = couplings.size();
  network.lists.starts = couplings.links.starts;
  network.lists.items.reserve(couplings.links.items.size());
  // Rows rise, so the variables come to each of their neighbours in the order of its row.
  std::vector<std::uint32_t> inputs_taken(couplings.size());
  std::vector<Word> settings;
  for (NodeId variable = 0; variable < couplings.size(); ++variable) {
    if (couplings.links[variable].size() >= kMaxPort / 2)
      throw UserError("a variable has more neighbours than the limit of " + std::to_string(kMaxPort / 2 - 1));
    settings.assign(1, bias_word(couplings.biases[variable], scale));
    for (const Couplings::Link& link : couplings.links[variable]) {
      settings.push_back(even_word(link.weight, scale));
      network.lists.items.push_back({link.variable, Spin::input_of(inputs_taken[link.variable]++)});
    }
    network.outlets.items.push_back(variable);
    network.end_node(0, settings);
  }
  return network;
}

NetworkSize spins_size(const Quadratic& quadratic) {
  const std::uint64_t nodes = quadratic.variables;
  const std::uint64_t targets = 2 * quadratic.pairs.size();
  return {.nodes = nodes,
          .outlets = nodes,
          .lists = nodes,
          .targets = targets,
          .memory_words = nodes * Spin::Node::words_for(0) + targets};
}

std::uint64_t links_rounded_away(const Couplings& couplings) {
  const double scale = spin_scale(couplings);
  const auto ends = std::ranges::count_if(
      couplings.links.items, [=](const Couplings::Link& link) { return even_word(link.weight, scale) == 0; });
  return static_cast<std::uint64_t>(ends) / 2;
}

Temperatures spin_temperatures(const Couplings& couplings) {
  const double scale = spin_scale(couplings);
  const auto [hot, cold] = temperatures_for(couplings);
  return {hot * scale, cold * scale};
}

Spin make_spin(Temperatures temperatures, double ticks, std::uint16_t repeat) {
  const auto in_kick_units = [](double kick) {
    return static_cast<std::int16_t>(std::lround(std::ldexp(kick, Spin::kKickFractionBits)));
  };
  Spin spin;
  ticks = std::max(ticks, 1.0);
  for (std::uint64_t& pace : spin.paces) {
    pace = static_cast<std::uint64_t>(std::ceil(std::ldexp(kCoolingStages / ticks, Spin::kPaceFractionBits)));
    ticks *= 2;
  }
  spin.repeat = repeat;
  std::ranges::transform(cooling_stages(temperatures), spin.stages.begin(), [&](CoolingStage stage) {
    const double held =
        std::min<double>(std::ceil(stage.temperature), std::numeric_limits<std::int32_t>::max());
    return Spin::Stage{static_cast<std::int32_t>(held), in_kick_units(stage.reluctance)};
  });
  std::ranges::transform(kick_quantiles(), spin.kicks.begin(), in_kick_units);
  return spin;
}

}  // namespace oscillon
