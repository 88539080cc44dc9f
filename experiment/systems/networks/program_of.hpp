#pragma once

#include "actors/virtual/kernel_for.hpp"
#include "experiment/systems/system.hpp"

namespace oscillon {

/// Compiles the kernel for these rules.
template <Rule... Rules>
Program program_of(Rules... rules) {
  auto rule_set = std::make_unique<RuleSet<Rules...>>(std::move(rules)...);
  Program program;
  program.make_kernel = kernel_for(*rule_set);
  program.rules = std::move(rule_set);
  return program;
}

}  // namespace oscillon
