#pragma once

#include <memory>
#include <typeinfo>
#include <vector>

#include "actors/virtual/kernel_for.hpp"
#include "oscillon/detail/adapted_rule.hpp"

#ifdef __FAST_MATH__
#error "oscillon's results must not depend on the compiler; leave out -ffast-math and -Ofast"
#endif

namespace oscillon::detail {

/// What the wiring needs to know of a rule.
struct RuleFacts {
  const std::type_info* type;
  bool is_variable;
  Word layout;
  std::size_t setting_bytes;
  std::size_t (*memory_words)(std::size_t cells);
};

struct RulesAndKernel {
  std::unique_ptr<RuleBook> rules;
  KernelFactory make_kernel;
};

/// All that the library needs of a system's rules, without their types.
template <class Parameters>
struct CompiledRules {
  std::vector<RuleFacts> facts;
  RulesAndKernel (*make)(const Parameters&, RuleWatch&) = nullptr;
};

template <class R, class Parameters>
AdaptedRule<R> adapt(const Parameters& parameters, RuleWatch& watch) {
  if constexpr (std::is_constructible_v<R, const Parameters&>) {
    return AdaptedRule<R>(R(parameters), watch);
  } else {
    return AdaptedRule<R>(R(), watch);
  }
}

template <class Parameters, class... Rules>
CompiledRules<Parameters> compile_rules() {
  return {{RuleFacts{&typeid(Rules), AdaptedRule<Rules>::kIsVariable, AdaptedRule<Rules>::kOwnLayout,
                     AdaptedRule<Rules>::kSettingBytes, AdaptedRule<Rules>::Node::words_for}...},
          [](const Parameters& parameters, RuleWatch& watch) {
            auto rules = std::make_unique<RuleSet<AdaptedRule<Rules>...>>(adapt<Rules>(parameters, watch)...);
            KernelFactory make_kernel = kernel_for(*rules);
            return RulesAndKernel{std::move(rules), std::move(make_kernel)};
          }};
}

}  // namespace oscillon::detail
