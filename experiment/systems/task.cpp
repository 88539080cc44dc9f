#include "experiment/systems/task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "io/problems/codec.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

void refuse_options_of_other_kinds(const ProblemKind& input, const ProblemOptions& options,
                                   const std::string& name) {
  const ProblemKind::Facts& own = input.facts();
  for (const ProblemCodec* codec : all_codecs()) {
    const ProblemKind::Facts& other = codec->kind().facts();
    for (const ProblemOption& option : other.options) {
      if (!option.is_part_of_problem || !options.contains(option.name)) continue;
      if (std::ranges::count(own.options, option.name, &ProblemOption::name) != 0) continue;
      const bool could_be_posed = !own.posed_as.empty() && !other.posed_as.empty();
      throw UserError(
          name, fmt::format("this is {}, but --{} is for {}{}", own.description, option.name, other.plural,
                            could_be_posed ? " under --problem " + other.posed_as : ""));
    }
  }
}

/// The end of a refusal, where the same graph could pose a problem that the solver takes.
std::string way_to_pose(const Solver& solver, const ProblemKind& input) {
  if (input.facts().posed_as.empty()) return "";
  std::string ways;
  for (const ProblemKind* kind : solver.facts().inputs) {
    if (const std::string& name = kind->facts().posed_as; !name.empty())
      ways += (ways.empty() ? "; give --problem " : " or ") + name;
  }
  return ways;
}

void start_at_fixed_values(Holding& holding, const FixedValues& fixed) {
  if (fixed.empty()) return;
  const Holding given = std::exchange(holding, {});
  const auto hold = [&](NodeId variable, Value value) {
    holding.variables.push_back(variable);
    holding.values.push_back(value);
  };
  for (const auto [variable, value] : fixed.entries()) hold(variable, value);
  for (std::size_t place = 0; place < given.variables.size(); ++place) {
    if (!fixed.value_of(given.variables[place])) hold(given.variables[place], given.values[place]);
  }
}

}  // namespace

Task Task::without_fixed() const {
  Task open = *this;
  if (encoded_fixed.empty()) return open;
  const AssignmentKind& kind = AssignmentKind::of(encoded);
  open.encoded = kind.without_fixed(encoded, encoded_fixed);
  if (problem.is(kind)) open.problem = open.encoded;
  for (Addition& addition : open.additions)
    addition.constraints = kind.without_fixed(addition.constraints, encoded_fixed);
  return open;
}

std::vector<Finding> Task::fixed_findings() const {
  if (options.fixed.empty()) return {};
  const std::string count = std::to_string(fixed.entries().size());
  return {{"fixed_variables", count, "fixed variables " + count + '\n'}};
}

std::int64_t Task::enough() const {
  const auto* kind = dynamic_cast<const AssignmentKind*>(&problem.kind());
  return kind != nullptr ? kind->enough(problem, options.problem, options.target) : 0;
}

const System& Task::system() const {
  if (const auto* system = dynamic_cast<const System*>(solver)) return *system;
  throw UserError(name, "its system has no network");
}

NetworkSize Task::size() const {
  return stored ? stored->outline.size : system().size(without_fixed());
}

Network Task::wire() const {
  return system().wire(without_fixed());
}

std::vector<Word> Task::rule_data() const {
  return stored ? stored->outline.rule_data : system().rule_data(without_fixed());
}

std::vector<Finding> Task::findings() const {
  if (stored) return stored->outline.findings;
  std::vector<Finding> all = system().findings(without_fixed());
  std::ranges::move(fixed_findings(), std::back_inserter(all));
  return all;
}

std::optional<Outline> Task::outline() const {
  const bool has_constraints = dynamic_cast<const AssignmentKind*>(&problem.kind()) != nullptr;
  if (!has_constraints || !encoded.is(problem.kind())) return std::nullopt;
  return Outline{size(), rule_data(), findings()};
}

PieceSource Task::pieces() const {
  if (stored) return stored->pieces;
  return [first = encoded, added = additions](std::size_t stage, Share /*share*/) -> Pieces {
    return [whole = std::optional(stage == 0 ? first : added.at(stage - 1).constraints)]() mutable {
      return std::exchange(whole, std::nullopt);
    };
  };
}

std::int64_t Task::check(std::span<const Value> values, std::size_t admitted) const {
  if (!encoded_fixed.are_kept_in(values)) throw std::logic_error("a fixed variable has changed");
  const PieceSource source = pieces();
  std::int64_t cost = 0;
  for (std::size_t stage = 0; stage <= admitted; ++stage) {
    const Pieces next = source(stage, {});
    while (const std::optional<Problem> piece = next()) cost += encoded.kind().check(*piece, values).value();
  }
  return cost;
}

void Task::conclude(Answer& answer, bool can_read_constraints) const {
  Conclusion from{problem, {}, fixed, enough(), options.target};
  if (can_read_constraints) from.constraints = pieces()(0, {});
  problem.kind().conclude(answer, from);
}

void complete_options(const Solver& solver, const ProblemKind& input, ModelOptions& options,
                      const std::string& name) {
  options.system = solver.name();
  if (!options.posed.empty() && options.posed != input.facts().posed_as) {
    throw UserError(name, fmt::format("this is {}, so it cannot take --problem {}", input.facts().description,
                                      options.posed));
  }
  if (std::ranges::count(solver.facts().inputs, &input) == 0) {
    throw UserError(name, fmt::format("this is {}, but --system {} takes {}{}", input.facts().description,
                                      solver.name(), solver.describe_inputs(), way_to_pose(solver, input)));
  }
  input.check_options(options.problem, name);
  refuse_options_of_other_kinds(input, options.problem, name);
  solver.complete(options);
}

Task make_task(const Solver& solver, Problem problem, ModelOptions options, std::string name,
               std::vector<Addition> additions, FixedValues fixed,
               std::shared_ptr<const Task::Stored> stored) {
  complete_options(solver, problem.kind(), options, name);
  Task task{std::move(name),
            &solver,
            std::move(options),
            problem,
            std::move(additions),
            std::move(problem),
            std::move(stored),
            nullptr,
            fixed,
            std::move(fixed)};
  // Refuses a target that makes no sense.
  std::ignore = task.enough();
  if (const auto* system = dynamic_cast<const System*>(&solver)) {
    task.encoded = system->encode(task);
    task.encoded_fixed = system->encode_fixed(task);
    system->check_task(task);
  }
  return task;
}

Task make_task(Problem problem, const ModelOptions& options, std::string name) {
  const Solver& solver = solver_for(problem.kind(), options.system);
  return make_task(solver, std::move(problem), options, std::move(name));
}

Standing start_of(const Task& task, const GivenValues& given) {
  const auto* system = dynamic_cast<const System*>(task.solver);
  Standing start =
      system != nullptr ? system->start(task, given) : task.problem.kind().start(task.problem, given);
  start_at_fixed_values(start.holding, task.encoded_fixed);
  return start;
}

}  // namespace oscillon
