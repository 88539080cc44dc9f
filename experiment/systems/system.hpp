#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "actors/engine.hpp"
#include "actors/virtual/kernel/kernel_factory.hpp"
#include "experiment/systems/task.hpp"
#include "model/network.hpp"
#include "model/tile.hpp"

namespace oscillon {

/// A system's rules, ready for every engine, and what they want from outside.
struct Program {
  std::unique_ptr<RuleBook> rules;
  KernelFactory make_kernel;
  /// The input that all variables get after `restart_flips` flips, unless that is 0.
  Port restart_input = 0;
  std::uint64_t restart_flips = 0;
  /// They also get it every so many cycles, unless that is 0.
  Cycle restart_cycles = 0;
  /// Whether each such stretch is twice as long as the last.
  bool doubles_restart_cycles = false;
  /// Tells the nodes that the next addition is in force.
  std::optional<Stimulus> on_addition;
  std::uint64_t budget_factor = 1;
  /// Roughly the work of a cycle, as a share of what it would be if no node slept.
  double waking_share = 1;
  /// What to try when the search stalls on a problem of at least so many variables, if anything.
  std::string advice_on_stall;
  NodeId least_variables_for_advice = 0;
  /// What to say if a run has no limit, where nothing else would end it.
  std::string warning_without_limit;
  /// What to say before a new run that will work, but badly.
  std::string caution;
  /// What the rules have done wrong so far on this rank, if anything.
  std::function<std::string()> fault = [] { return std::string(); };
};

/// The input of a node that an event from outside takes, where the user asks for this one. A UserError says
/// why there is none.
using Doorway = std::function<Port(NodeId node, Port asked)>;

/// Where only variables that are not fixed take them, on so many inputs from `first` on.
Doorway doorway_of_variables(const Task& task, Port count, Port first = 1);

/// Refuses all but inputs 1 to `count`.
void require_input(NodeId node, Port asked, Port count);

/// What a system may hold against a run before it starts.
struct RunConditions {
  const ModelOptions& options;
  std::uint64_t nodes;
  EngineKind engine;
};

/// What a variable in very many clauses costs, where each of them has all the others hear of it.
struct HubCost {
  /// In a cycle, for each pair of a clause that has it and one that has its negation. Measured on 3-SAT.
  double events = 0;
  /// Whether the virtual engine can keep most of them once for a whole list.
  bool are_counters = false;
};

/// A way to turn a problem into a network. Ranks that never see the problem call only what takes no task.
class System : public Solver {
 public:
  using Solver::Solver;

  // A compiled file keeps what size(), wire(), rule_data() and findings() give, so they may read only the
  // options that it fixes, and no parameter. Ask the task for them, which
  // passes on Task::without_fixed().
  /// At least what wire() would make, found without making it.
  [[nodiscard]] virtual NetworkSize size(const Task& task) const = 0;
  [[nodiscard]] virtual Network wire(const Task& task) const = 0;
  /// What the rules need to know of the problem.
  [[nodiscard]] virtual std::vector<Word> rule_data(const Task& /*task*/) const { return {}; }
  [[nodiscard]] virtual Program program(const ModelOptions& options,
                                        const std::vector<Word>& rule_data) const = 0;

  // Each refuses what the network would not work under, as early as that can be known.
  virtual void check_engine(EngineKind /*engine*/) const {}
  /// Also before compiling.
  virtual void check_task(const Task& /*task*/) const {}
  virtual void check_run(const RunConditions& /*run*/) const {}
  /// For tiles from a file.
  virtual void check_stored(const TileSource& /*tiles*/) const {}

  [[nodiscard]] virtual HubCost hub_cost(const ModelOptions& /*options*/) const { return {}; }

  /// Only inputs that break no promise of its rules may be opened. By default it refuses.
  [[nodiscard]] virtual Doorway doorway(const Task& task) const;

  /// What to tell the user after a run whose nodes had so many targets, and whose events took so many cycles,
  /// on average.
  [[nodiscard]] virtual std::string caution_after(const ModelOptions& /*options*/, double /*degree*/,
                                                  double /*flight*/) const {
    return "";
  }

  // A system may go its own way in these.
  /// Makes Task::encoded: the problem itself, or one of another kind that the system takes.
  [[nodiscard]] virtual Problem encode(const Task& task) const { return task.problem; }
  /// Makes Task::encoded_fixed.
  [[nodiscard]] virtual FixedValues encode_fixed(const Task& task) const { return task.fixed; }
  [[nodiscard]] virtual Standing start(const Task& task, const GivenValues& given) const {
    return task.encoded.kind().start(task.encoded, given);
  }
  /// The kind is that of the encoded problem.
  [[nodiscard]] virtual StartValues start_values(const ProblemKind& kind, const ModelOptions& options) const {
    return kind.start_values(options.problem, options.seed);
  }
  [[nodiscard]] virtual std::unique_ptr<Goal> goal(const GoalSetup& setup) const {
    return setup.kind.goal(setup);
  }
  /// What a result says of the network.
  [[nodiscard]] virtual std::vector<Finding> findings(const Task& /*task*/) const { return {}; }
};

}  // namespace oscillon
