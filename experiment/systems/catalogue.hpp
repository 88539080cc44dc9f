#pragma once

#include <memory>
#include <string>
#include <vector>

#include "actors/virtual/kernel/shard.hpp"
#include "experiment/plan/options.hpp"
#include "model/network.hpp"
#include "problems/addition.hpp"
#include "problems/search.hpp"

namespace oscillon {

/// Parameters are doubles, which hold every whole number up to this.
inline constexpr double kLargestCount = 0x1p53;

/// A whole number, unless made by fraction() or choice().
struct Parameter {
  std::string name;
  double default_value;
  double least;
  double most;
  std::string meaning;
  bool is_whole = true;
  /// If there are any, it takes one of these instead of a number, and by default the first.
  std::vector<std::string> choices = {};
  /// A default that depends on the parameters listed before it. May be null.
  double (*default_for)(const ModelOptions&) = nullptr;
};

Parameter fraction(std::string name, double default_value, double least, double most, std::string meaning);
Parameter choice(std::string name, std::vector<std::string> choices, std::string meaning);

/// What a system may hold against a run before it starts.
struct RunConditions {
  const ModelOptions& options;
  std::uint64_t nodes;
  EngineKind engine;
};

/// A system's rules, ready for every engine.
struct Program {
  std::unique_ptr<RuleBook> rules;
  ShardFactory make_shard;
  /// The input that all variables get after `restart_flips` flips, unless that is 0.
  Port restart_input = 0;
  std::uint64_t restart_flips = 0;
  /// They also get it every so many cycles, unless that is 0.
  Cycle restart_cycles = 0;
  /// Tells the nodes that the next addition is in force.
  std::optional<Stimulus> addition_cue;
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
  /// Of the options it may read only the colours, since a compiled network fixes no parameter.
  Network (*wire)(const Problem&, const ModelOptions&);
  /// What the rules need to know of the problem, for ranks that never see it. May be null.
  std::vector<Word> (*rule_data)(const Problem&);
  Program (*program)(const ModelOptions&, const std::vector<Word>& rule_data);

  /// A sequential baseline has this instead of the four above.
  std::unique_ptr<Search> (*search)(const Problem&, std::span<const Value> start,
                                    const ModelOptions&) = nullptr;
  /// Whether its rules are wrong unless events take no time.
  bool needs_instant_delivery = false;

  /// The most distinct literals that a clause may have.
  std::uint32_t longest_clause = kMaxClauseLength;
  // Each of the rest may be null.
  /// Refuses options under which there is no network.
  void (*check_options)(const ModelOptions&) = nullptr;
  /// Refuses conditions under which the network would not work.
  void (*check_run)(const RunConditions&) = nullptr;
  /// Its start values, if they are not drawn at random.
  std::vector<Value> (*start)(const Problem&, const ModelOptions&) = nullptr;
  /// Lets a system for formulas take a graph too. All its other members then see the formula.
  Cnf (*encode_graph)(const Graph&, std::uint32_t colors, const std::string& file) = nullptr;
  /// How many cells of the prototype chip the network takes.
  std::uint64_t (*chip_cells)(const Problem&, const ModelOptions&) = nullptr;
  /// Takes the place of wire() under --add.
  Network (*wire_growing)(const Problem&, std::span<const Addition>) = nullptr;
};

/// The first for each kind of input is its default.
const std::vector<System>& all_systems();

/// Refuses an unknown name.
const System& system_named(const std::string& name);

/// Fills in the system and its parameters' defaults, and refuses options that do not suit the input.
const System& choose_system(ProblemKind input, ModelOptions& options, const std::string& file);

/// "a CNF formula", and so on.
std::string describe(ProblemKind kind);

/// The same for all that a system takes.
std::string describe_inputs(const System& system);

}  // namespace oscillon
