#include "experiment/systems/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "experiment/systems/add_system.hpp"
#include "experiment/systems/table.hpp"

namespace oscillon {
namespace {

std::vector<System>& table() {
  static std::vector<System> systems{sat_system(),      quiet_sat_system(),     complete_sat_system(),
                                     chip_sat_system(), spiking_sat_system(),   relaxation_sat_system(),
                                     probsat_system(),  walksat_system(),       gsat_system(),
                                     coloring_system(), chip_coloring_system(), tsp_system(),
                                     network_system()};
  return systems;
}

std::string names_of(const auto& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.push_back(item.name);
  return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

const Parameter& parameter_named(const System& system, const std::string& name) {
  const auto parameter = std::ranges::find(system.parameters, name, &Parameter::name);
  if (parameter == system.parameters.end()) {
    throw UserError(fmt::format("--param {}: the system {} has no such parameter; it has {}", name,
                                system.name, names_of(system.parameters)));
  }
  return *parameter;
}

[[noreturn]] void refuse_value(const Parameter& parameter, const auto& value) {
  const std::string expected =
      parameter.choices.empty() ? fmt::format("a {}number from {} to {}", parameter.is_whole ? "whole " : "",
                                              parameter.least, parameter.most)
                                : fmt::format("one of {}", fmt::join(parameter.choices, ", "));
  throw UserError(fmt::format("--param {}={}: must be {}", parameter.name, value, expected));
}

void complete_parameters(const System& system, ModelOptions& options) {
  for (const auto& [name, value] : options.params) {
    const Parameter& parameter = parameter_named(system, name);
    if (!parameter.choices.empty() || value < parameter.least || value > parameter.most ||
        (parameter.is_whole && value != std::floor(value))) {
      refuse_value(parameter, value);
    }
  }
  for (const auto& [name, word] : options.choices) {
    const Parameter& parameter = parameter_named(system, name);
    if (std::ranges::count(parameter.choices, word) == 0) refuse_value(parameter, word);
  }
  for (const Parameter& parameter : system.parameters) {
    if (!parameter.choices.empty()) {
      options.choices.emplace(parameter.name, parameter.choices.front());
    } else {
      options.params.emplace(parameter.name, parameter.default_for != nullptr ? parameter.default_for(options)
                                                                              : parameter.default_value);
    }
  }
}

}  // namespace

Parameter fraction(std::string name, double default_value, double least, double most, std::string meaning) {
  return {std::move(name), default_value, least, most, std::move(meaning), false};
}

Parameter choice(std::string name, std::vector<std::string> choices, std::string meaning) {
  return {std::move(name), 0, 0, 0, std::move(meaning), false, std::move(choices)};
}

const std::vector<System>& all_systems() {
  return table();
}

void add_system(System system) {
  if (std::ranges::count(table(), system.name, &System::name) != 0)
    throw UserError(fmt::format("system {}: this name is taken", system.name));
  // Otherwise a system of a later release could take a user's name.
  for (const std::string_view prefix : {"sat-", "coloring-", "tsp-"}) {
    if (system.name.starts_with(prefix))
      throw UserError(fmt::format("system {}: names that start with {} are kept for oscillon's own",
                                  system.name, prefix));
  }
  table().push_back(std::move(system));
}

std::string describe(ProblemKind kind) {
  constexpr std::array kDescriptions{"a CNF formula", "a graph", "a network file", "a TSPLIB problem"};
  return kDescriptions[static_cast<std::size_t>(kind)];
}

std::string describe_inputs(const System& system) {
  return describe(system.input) +
         (system.encode_graph != nullptr ? " or " + describe(ProblemKind::kGraph) : "");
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
  if (system.input != input && (input != ProblemKind::kGraph || system.encode_graph == nullptr)) {
    throw UserError(file, fmt::format("this is {}, but --system {} takes {}", describe(input), system.name,
                                      describe_inputs(system)));
  }
  if (input == ProblemKind::kGraph && options.colors == 0) {
    throw UserError(file, "this is a graph: give the number of colours with --colors");
  }
  if (input != ProblemKind::kGraph && options.colors != 0) {
    throw UserError(file, fmt::format("this is {}, but --colors is for graphs", describe(input)));
  }
  if (!options.added_files.empty() && system.wire_growing == nullptr) {
    std::vector<System> able = all_systems();
    std::erase_if(able, [](const System& each) { return each.wire_growing == nullptr; });
    throw UserError(fmt::format("--add: the system {} takes no constraints while it runs; these do: {}",
                                system.name, names_of(able)));
  }
  complete_parameters(system, options);
  if (system.check_options != nullptr) system.check_options(options);
  return system;
}

}  // namespace oscillon
