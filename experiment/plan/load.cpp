#include "experiment/plan/load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "experiment/options/stored_options.hpp"
#include "experiment/plan/layout.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/files.hpp"
#include "io/problems/read_fixed.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/table/read_network.hpp"
#include "io/text/words.hpp"
#include "partition/place.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

/// A second reader would find it empty, and say only that.
void require_one_reader_of_standard_input(const Request& request) {
  const auto readers =
      std::ranges::count(request.model.added_files, "-", &AddedFile::path) +
      std::ranges::count(std::array{request.input, request.model.init, request.model.fixed,
                                    request.model.placement_file, request.model.frequencies_file},
                         "-");
  if (readers > 1) {
    throw UserError(
        "standard input can be read only once, so only one of FILE, --init, --fixed, --placement, "
        "--frequencies and --add may be -");
  }
}

Problem problem_named(const std::string& name, InputKind kind, const Request& request,
                      const ReadOptions& reading, Numbering& numbering) {
  if (const auto held = request.held_problems.find(name); held != request.held_problems.end()) {
    Problem problem = held->second(reading, numbering);
    numbering.kind = &problem.kind();
    return problem;
  }
  return is_network_file(name, kind) ? Problem(read_network(name)) : read_problem(name, reading, numbering);
}

std::vector<Addition> read_additions(const Problem& problem, const Request& request,
                                     const ReadOptions& reading) {
  const std::vector<AddedFile>& files = request.model.added_files;
  if (files.size() > kMaxAdditions)
    throw UserError(fmt::format("--add may be given {} times at most", kMaxAdditions));
  std::vector<Addition> additions;
  for (const auto& [cycle, path] : files) {
    if (is_hdf5_file(path)) throw UserError(path, "--add takes a source file, not a compiled one");
    Numbering ignored;
    additions.push_back({cycle, problem_named(path, InputKind::kProblem, request, reading, ignored)});
    if (const ProblemKind& kind = additions.back().constraints.kind(); !problem.is(kind)) {
      throw UserError(path, fmt::format("this is {}, which cannot be added to {}", kind.facts().description,
                                        problem.kind().facts().description));
    }
  }
  return arrange_additions(problem, std::move(additions));
}

Task read_source(const Request& request, InputKind kind, const Supervisor& supervisor) {
  const std::string name = request.input == "-" ? "standard input" : request.input;
  ModelOptions options = options_of(request);
  ReadOptions reading{.problem = options.problem,
                      .progress = supervisor.on_stage,
                      .format = options.format,
                      .posed = options.posed,
                      .header = options.header,
                      .warn = supervisor.on_warning};
  if (!options.system.empty())
    reading.widest_constraint = solver_named(options.system).facts().widest_constraint;
  Numbering numbering;
  Problem problem = problem_named(request.input, kind, request, reading, numbering);
  const Solver& solver = solver_for(problem.kind(), options.system);
  complete_options(solver, problem.kind(), options, name);
  if (const std::string caution = problem.kind().caution(problem); !caution.empty())
    supervisor.warn(name + ": " + caution);
  if (solver.facts().wants_ideal_fabric && !request.given.contains("fabric"))
    options.fabric = read_fabric("ideal", {});
  reading.joins = numbering;
  reading.format.clear();
  reading.header.clear();
  std::vector<Addition> additions = read_additions(problem, request, reading);
  FixedValues fixed;
  if (!options.fixed.empty())
    fixed = read_fixed(options.fixed, {problem, additions, options.problem, numbering.first, options.target,
                                       numbering.labels});
  Task task =
      make_task(solver, std::move(problem), std::move(options), name, std::move(additions), std::move(fixed));
  task.first_number = numbering.first;
  task.labels = numbering.labels;
  take_placement_file(request, task);
  return task;
}

/// A stored network does not need the file. But one that is given again must not have been edited.
void require_same_fixed(const Request& request, const Task& task, const NetworkFile& file) {
  const std::string& path = request.model.fixed;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return;
  const FixedValues given = read_fixed(
      path, {task.problem, {}, task.options.problem, file.first_number(), task.options.target, task.labels});
  if (std::ranges::equal(given.entries(), task.fixed.entries())) return;
  refuse_edited_file(task, "--fixed", path);
}

}  // namespace

bool is_network_file(const std::string& path, InputKind kind) {
  const std::filesystem::path name = lower_case(path);
  const bool is_toml = name.extension() == ".toml" || name.stem().extension() == ".toml";
  return kind == InputKind::kNetworkFile || (kind == InputKind::kEither && is_toml);
}

LoadedInput read_input(const Request& request, InputKind kind, const Supervisor& supervisor) {
  require_one_reader_of_standard_input(request);
  if (!is_hdf5_file(request.input)) return {read_source(request, kind, supervisor), nullptr, ""};
  LoadedInput input =
      read_compiled(request.input, request, supervisor.on_stage, [&](const NetworkFile& file) {
        return options_with_stored(request, file.options_json(), request.input, OptionGroup::kLayout);
      });
  const ProblemKind::Facts& facts = input.task.problem.kind().facts();
  if (kind != InputKind::kEither && facts.is_network != (kind == InputKind::kNetworkFile)) {
    throw UserError(input.task.name, fmt::format("this was compiled from {}; use `oscillon {}`",
                                                 facts.description, facts.is_network ? "run" : "solve"));
  }
  return input;
}

LoadedInput read_compiled(const std::string& path, const Request& request, const StageProgress& progress,
                          const std::function<ModelOptions(const NetworkFile&)>& options_for) {
  announce(progress, "reading");
  auto file = std::make_unique<NetworkFile>(path);
  Task task = task_in(*file, options_for(*file), path);
  task.labels = file->labels();
  task.system().check_stored(*file);
  require_same_placement(request, task, *file);
  require_same_fixed(request, task, *file);
  const std::uint64_t fingerprint = file->fingerprint();
  return {std::move(task), std::move(file), path, fingerprint};
}

Task task_in(const NetworkFile& file, const ModelOptions& options, const std::string& name) {
  const Solver& solver = solver_for(file.problem_kind(), options.system);
  const FixedValues fixed = file.fixed(options.problem);
  std::optional<Outline> outline = file.outline();
  if (!outline) {
    Task whole = make_task(solver, file.problem(), options, name, file.additions(), fixed);
    outline = whole.outline();
    if (!outline) return whole;
  }
  const Problem variables = file.variables_alone();
  std::vector<Addition> additions;
  for (const Cycle cycle : file.addition_cycles()) additions.push_back({cycle, variables});
  return make_task(solver, variables, options, name, std::move(additions), fixed,
                   std::make_shared<const Task::Stored>(
                       Task::Stored{std::move(*outline), file.pieces(), [file] { return file.problem(); }}));
}

Standing read_start(const Task& task) {
  const ModelOptions& options = task.options;
  if (options.init.empty()) return start_of(task);
  return start_of(task,
                  codec_of(task.problem.kind()).read_start(options.init, task.problem, options.problem));
}

void store_network(LoadedInput& input, const std::filesystem::path& path, const StageProgress& progress) {
  const Task& task = input.task;
  if (input.compiled_path.empty()) {
    input.fingerprint = write_network_file(
        path, task.problem, *input.tiles, to_json(task.options, OptionGroup::kLayout), progress,
        {task.additions, task.outline(), &task.fixed, task.first_number, metis_version(), task.labels});
  } else {
    announce(progress, "copying the network");
    copy_to_new_file(input.compiled_path, path);
  }
}

}  // namespace oscillon
