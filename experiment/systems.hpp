#pragma once

#include <memory>
#include <string>
#include <vector>

#include "actors/kernel/shard.hpp"
#include "experiment/options.hpp"
#include "model/network.hpp"
#include "model/search.hpp"
#include "problems/problem.hpp"

namespace oscillon {

struct Parameter {
  std::string name;
  std::uint64_t default_value;
  std::uint64_t least;
  std::uint64_t most;
  std::string meaning;
};

/// A system's rules, ready for every engine.
struct Program {
  std::unique_ptr<RuleBook> rules;
  ShardFactory make_shard;
  /// The input that all variables get after `restart_flips` flips, unless that is 0.
  Port restart_input = 0;
  std::uint64_t restart_flips = 0;
  std::uint64_t budget_factor = 1;
  /// Roughly the work of a cycle, as a share of what it would be if no node slept.
  double waking_share = 1;
  /// What to try when the search stalls on a large problem, if anything.
  std::string advice_on_stall;
};

/// A way to turn a problem into a network.
struct System {
  std::string name;
  ProblemKind input;
  std::string summary;
  std::vector<Parameter> parameters;

  /// At least what wire() would make, found without making it.
  NetworkSize (*size)(const Problem&, const ModelOptions&);
  Network (*wire)(const Problem&);
  /// What the rules need to know of the problem, for ranks that never see it. May be null.
  std::vector<Word> (*rule_data)(const Problem&);
  Program (*program)(const ModelOptions&, const std::vector<Word>& rule_data);

  /// A sequential baseline has this instead of the four above.
  std::unique_ptr<Search> (*search)(const Problem&, std::span<const Value> start,
                                    const ModelOptions&) = nullptr;
  /// Whether its rules are wrong unless events take no time.
  bool needs_instant_delivery = false;
};

/// The first for each kind of input is its default.
const std::vector<System>& all_systems();

/// Refuses an unknown name.
const System& system_named(const std::string& name);

/// Fills in the system and its parameters' defaults, and refuses options that do not suit the input.
const System& choose_system(ProblemKind input, ModelOptions& options, const std::string& file);

/// "a CNF formula", and so on.
std::string describe(ProblemKind kind);

}  // namespace oscillon
