#include "experiment/systems.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "experiment/systems/table.hpp"

namespace oscillon {
namespace {

std::string names_of(const auto& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.push_back(item.name);
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

void complete_parameters(const System& system, std::map<std::string, double>& params) {
  for (const auto& [name, value] : params) {
    const auto parameter = std::ranges::find(system.parameters, name, &Parameter::name);
    if (parameter == system.parameters.end()) {
      throw UserError(fmt::format("--param {}: the system {} has no such parameter; it has {}", name,
                                  system.name, names_of(system.parameters)));
    }
    if (value < static_cast<double>(parameter->least) || value > static_cast<double>(parameter->most) ||
        value != std::floor(value)) {
      throw UserError(fmt::format("--param {}={}: must be a whole number from {} to {}", name, value,
                                  parameter->least, parameter->most));
    }
  }
  for (const Parameter& parameter : system.parameters) {
    params.emplace(parameter.name, static_cast<double>(parameter.default_value));
  }
}

}  // namespace

const std::vector<System>& all_systems() {
  static const std::vector<System> systems{sat_system(),     quiet_sat_system(), complete_sat_system(),
                                           probsat_system(), coloring_system(),  tsp_system(),
                                           network_system()};
  return systems;
}

std::string describe(ProblemKind kind) {
  constexpr std::array kDescriptions{"a CNF formula", "a graph", "a network file", "a TSPLIB problem"};
  return kDescriptions[static_cast<std::size_t>(kind)];
}

const System& system_named(const std::string& name) {
  const auto system = std::ranges::find(all_systems(), name, &System::name);
  if (system == all_systems().end()) {
    throw UserError(
        fmt::format("--system {}: there is no such system; there are {}", name, names_of(all_systems())));
  }
  return *system;
}

const System& choose_system(ProblemKind input, ModelOptions& options, const std::string& file) {
  if (options.system.empty()) options.system = std::ranges::find(all_systems(), input, &System::input)->name;
  const System& system = system_named(options.system);
  if (system.input != input) {
    throw UserError(file, fmt::format("this is {}, but --system {} takes {}", describe(input), system.name,
                                      describe(system.input)));
  }
  if (input == ProblemKind::kGraph && options.colors == 0) {
    throw UserError(file, "this is a graph: give the number of colours with --colors");
  }
  if (input != ProblemKind::kGraph && options.colors != 0) {
    throw UserError(file, fmt::format("this is {}, but --colors is for graphs", describe(input)));
  }
  complete_parameters(system, options.params);
  return system;
}

}  // namespace oscillon
