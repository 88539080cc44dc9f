#pragma once

#include <functional>

#include "oscillon/wiring.hpp"
#include "problems/kind.hpp"

// How our problems are shown to users' wiring functions. The overloads go by what those take.

namespace oscillon {

template <class Input>
using WireFunction = std::function<void(const Input&, api::Wiring&)>;

std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Formula>& wire);
std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Graph>& wire);
std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Qubo>& wire);

struct Posing {
  const Problem& problem;
  const ProblemOptions& options;
};

void call_wiring(const WireFunction<api::Formula>& wire, Posing posed, api::Wiring& wiring);
void call_wiring(const WireFunction<api::Graph>& wire, Posing posed, api::Wiring& wiring);
void call_wiring(const WireFunction<api::Qubo>& wire, Posing posed, api::Wiring& wiring);

}  // namespace oscillon
