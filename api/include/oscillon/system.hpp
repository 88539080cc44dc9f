#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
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

/// A way to turn a formula into a network.
struct SatSystem {
  /// For --system.
  std::string name;
  std::string summary = {};
  std::vector<Parameter> parameters = {};
  /// Made by rules().
  detail::CompiledRules<Parameters> rules = {};
  /// It is called more than once, and must do the same each time. It may throw to refuse a formula.
  std::function<void(const Formula&, Wiring&)> wire = {};
};

/// Compiles the engines' inner loop for up to 15 rules.
template <class... Rules>
detail::CompiledRules<Parameters> rules() {
  return detail::compile_rules<Parameters, Rules...>();
}

/// The whole oscillon command line with these systems added. Call it once, from main, and return its result.
int run_command_line(int argc, const char* const* argv, std::vector<SatSystem> systems);

}  // namespace oscillon::api
