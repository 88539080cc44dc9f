#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "oscillon/detail/compiled_rules.hpp"
#include "oscillon/wiring.hpp"

namespace oscillon::api {

/// A number that is set with --param NAME=VALUE.
struct Parameter {
  std::string name;
  double default_value = 0;
  double least = 0;
  double most = 0;
  std::string meaning;
  bool is_whole = false;
};

/// The parameters of one run. A rule gets them if it has a constructor that takes them.
class Parameters {
 public:
  explicit Parameters(std::map<std::string, double> values) : values_(std::move(values)) {}

  /// Throws if there is none of this name.
  double operator[](const std::string& name) const;

 private:
  std::map<std::string, double> values_;
};

/// A way to turn a problem into a network.
template <class Input>
struct SystemFor {
  /// For --system.
  std::string name;
  std::string summary = {};
  std::vector<Parameter> parameters = {};
  /// Made by rules().
  detail::CompiledRules<Parameters> rules = {};
  /// It is called more than once, and must do the same each time. It may throw to refuse a problem.
  std::function<void(const Input&, Wiring&)> wire = {};
};

using SatSystem = SystemFor<Formula>;
using GraphSystem = SystemFor<Graph>;
/// It also takes Max-Cut and independent sets, as QUBOs.
using QuboSystem = SystemFor<Qubo>;

/// Compiles the engines' inner loop for up to 15 rules.
template <class... Rules>
detail::CompiledRules<Parameters> rules() {
  return detail::compile_rules<Parameters, Rules...>();
}

}  // namespace oscillon::api

namespace oscillon::detail {

using AnySystem = std::variant<api::SatSystem, api::GraphSystem, api::QuboSystem>;

/// A program's library defines it in one way, and a plug-in's in another.
int offer_systems(int argc, const char* const* argv, std::vector<AnySystem> systems);

}  // namespace oscillon::detail

namespace oscillon::api {

/// The whole oscillon command line with these systems added. Call it once, from main, and return its result.
/// In a plug-in, it only hands them over.
inline int run_command_line(int argc, const char* const* argv, std::vector<SatSystem> systems) {
  return detail::offer_systems(argc, argv, {systems.begin(), systems.end()});
}

/// The same for systems of any kind.
template <class... Inputs>
int run_command_line(int argc, const char* const* argv, SystemFor<Inputs>... systems) {
  return detail::offer_systems(argc, argv, {std::move(systems)...});
}

}  // namespace oscillon::api
