#include "experiment/sweep/plan.hpp"

#include <fmt/format.h>
#include <glob.h>
#include <unistd.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>

#include "actors/transport/collectives.hpp"
#include "experiment/options/option_table.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "experiment/plan/layout.hpp"
#include "experiment/plan/load.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/files.hpp"
#include "io/network/network_file.hpp"
#include "io/problems/codec.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr int kDeepestFolders = 16;

class WorkingFolder {
 public:
  explicit WorkingFolder(const fs::path& folder) : before_(fs::current_path()) {
    if (::chdir(folder.c_str()) != 0) throw_file_error(folder, "enter");
  }
  WorkingFolder(const WorkingFolder&) = delete;
  WorkingFolder& operator=(const WorkingFolder&) = delete;
  ~WorkingFolder() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }

 private:
  fs::path before_;
};

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

void add_matches(const std::string& pattern, std::set<std::string>& names) {
  glob_t found{};
  ::glob(pattern.c_str(), GLOB_NOSORT | GLOB_BRACE | GLOB_TILDE, nullptr, &found);
  for (const char* name : std::span(found.gl_pathv, found.gl_pathc)) {
    if (is_file(name)) names.insert(name);
  }
  ::globfree(&found);
}

std::set<std::string> files_matching(std::string pattern) {
  if (is_file(pattern)) return {pattern};
  std::set<std::string> names;
  const std::size_t any_depth = pattern.find("**/");
  if (any_depth != std::string::npos) pattern.erase(any_depth, 3);
  add_matches(pattern, names);
  for (int depth = 0; any_depth != std::string::npos && depth < kDeepestFolders; ++depth)
    add_matches(pattern.insert(any_depth, "*/"), names);
  return names;
}

void find_inputs(SweepPlan& plan) {
  const Study& study = plan.study;
  std::set<fs::path> seen;
  for (const auto& [pattern, line] : study.inputs) {
    const std::set<std::string> names = files_matching(pattern);
    if (names.empty()) {
      throw UserError(
          study.file, line,
          fmt::format("no file matches {}; names count from the study's folder", in_quotes(pattern)));
    }
    for (const std::string& name : names) {
      if (seen.insert(fs::path(name).lexically_normal()).second) plan.inputs.push_back(name);
    }
    if (plan.runs() > kMaxStudyRuns) {
      throw UserError(
          study.file, line,
          fmt::format("{} inputs x {} seeds x {} combinations are {} runs, and a study has at most {}",
                      plan.inputs.size(), study.seeds.size(), study.combinations, plan.runs(),
                      kMaxStudyRuns));
    }
  }
}

/// Refuses what would stop even a network of one node.
void check_solver(const Solver& solver, ModelOptions options, const HostOptions& host) {
  solver.complete(options);
  const auto* system = dynamic_cast<const System*>(&solver);
  if (system == nullptr) return;
  require_suitable_engine(host, *system, options);
  system->check_run({options, 1, host.engine});
}

/// Whether the options hold one that is part of such a problem.
bool is_meant(const ProblemKind& kind, const ModelOptions& options) {
  if (!options.posed.empty()) return options.posed == kind.facts().posed_as;
  return std::ranges::any_of(kind.facts().options, [&](const ProblemOption& option) {
    return option.is_part_of_problem && options.problem.contains(option.name);
  });
}

/// The inputs are not read here, so the options pass if they suit any kind of problem.
void check_system(const ModelOptions& options, const HostOptions& host) {
  std::string first_error;
  for (const ProblemCodec* codec : all_codecs()) {
    if (options.system.empty() && default_solver(codec->kind()) == nullptr) continue;
    const std::string error =
        error_of([&] { check_solver(solver_for(codec->kind(), options.system), options, host); });
    if (error.empty()) return;
    if (first_error.empty() || is_meant(codec->kind(), options)) first_error = error;
  }
  throw UserError(first_error);
}

/// What the command line would make of these settings. A UserError has the cause alone.
Request make_request(const SettingList& settings) {
  Request request;
  for (const Setting* setting : settings) {
    for (const std::string& argument : setting->arguments)
      option_named(setting->option.name).take(request, argument);
  }
  return request;
}

/// All that neither write files nor shape the output.
std::vector<StudyOption> study_options() {
  std::vector<StudyOption> options;
  for (const Option& option : all_options()) {
    if (option.group != OptionGroup::kFiles && !option.is_internal)
      options.push_back({option.name, option.type.form, option.type.repeats});
  }
  return options;
}

/// That of the first input, if it is compiled. One that cannot be read fails its own runs alone.
std::optional<FabricSpec> stored_fabric(const Study& study) {
  const std::set<std::string> names = files_matching(study.inputs.at(0).pattern);
  std::optional<FabricSpec> fabric;
  if (names.empty() || !is_hdf5_file(*names.begin())) return fabric;
  error_of([&] { fabric = options_in(NetworkFile(*names.begin()).options_json(), *names.begin()).fabric; });
  return fabric;
}

/// A study that names no fabric changes a compiled input's own, and the default one for a source.
ModelOptions options_for_either(const Request& request, const std::optional<FabricSpec>& stored) {
  const bool suits_a_source = !stored || error_of([&] { options_of(request); }).empty();
  return options_of(request, suits_a_source ? std::nullopt : stored);
}

void check_request(const Request& request, const std::optional<FabricSpec>& stored) {
  const ModelOptions options = options_for_either(request, stored);
  check_system(options, request.host);
  if (!names_baseline(options.system)) check_cycle_limit(options);
  require_suitable_engine(request.host, false);
}

/// Blames the first setting with which the fault appears.
void check_settings(SettingList settings, const Study& study, const std::optional<FabricSpec>& stored) {
  // The other settings are judged by these two.
  std::ranges::stable_partition(settings, [](const Setting* setting) {
    return is_keyword(setting->option.name, {"system", "fabric"});
  });
  const auto error_in = [&](const SettingList& some) {
    return error_of([&] { check_request(make_request(some), stored); });
  };
  const std::string error = error_in(settings);
  if (error.empty()) return;
  SettingList first{settings.front()};
  while (first.size() < settings.size() && error_in(first) != error) first.push_back(settings[first.size()]);
  const Setting& blamed = *first.back();
  throw UserError(
      study.file, blamed.line,
      fmt::format("{} = {}: {}", blamed.key, blamed.is_text ? in_quotes(blamed.shown) : blamed.shown, error));
}

/// An option's form says whether it names a file: FILE, CYCLE:FILE, or words and |FILE.
void find_option_files(const Setting& setting, SweepPlan& plan) {
  const std::string& form = setting.option.form;
  if (!form.ends_with("FILE")) return;
  for (const std::string& argument : setting.arguments) {
    const std::string name = form.ends_with(":FILE") ? argument.substr(argument.find(':') + 1) : argument;
    std::error_code ignored;
    if (name != "-" && is_file(name)) {
      plan.option_files.insert(name);
    } else if (name == "-" || !form.ends_with("|FILE") || fs::is_other(name, ignored)) {
      throw UserError(plan.study.file, setting.line,
                      fmt::format("{} is not a file; names count from the study's folder", in_quotes(name)));
    }
  }
}

fs::file_time_type written_at(const fs::path& path) {
  std::error_code ignored;
  return fs::last_write_time(path, ignored);
}

SourceFile survey(const std::string& name) {
  const fs::file_time_type written = written_at(name);
  std::ifstream in(name, std::ios::binary);
  boost::crc_32_type checksum;
  std::uint64_t size = 0;
  std::string block(std::size_t{1} << 16, '\0');
  while (in.read(block.data(), std::ssize(block)).gcount() > 0) {
    checksum.process_bytes(block.data(), static_cast<std::size_t>(in.gcount()));
    size += static_cast<std::uint64_t>(in.gcount());
  }
  if (!in.eof()) throw_file_error(name, "read");
  return {fmt::format("{} bytes, CRC-32 {:08x}", size, checksum.checksum()), written};
}

}  // namespace

const std::string& SweepPlan::input_of(std::size_t run) const {
  return inputs[run / study.combinations / study.seeds.size()];
}

std::uint64_t SweepPlan::seed_of(std::size_t run) const {
  return study.seeds[run / study.combinations % study.seeds.size()];
}

SettingList SweepPlan::varied_in(std::size_t run) const {
  SettingList settings(study.varied.size());
  for (std::size_t key = settings.size(); key-- > 0;) {
    const std::vector<Setting>& values = study.varied[key];
    settings[key] = &values[run % values.size()];
    run /= values.size();
  }
  return settings;
}

SettingList SweepPlan::settings_of(std::size_t run) const {
  SettingList settings;
  for (const Setting& setting : study.fixed) settings.push_back(&setting);
  std::ranges::copy(varied_in(run), std::back_inserter(settings));
  return settings;
}

std::vector<std::string> SweepPlan::command_of(std::size_t run) const {
  const std::string& input = input_of(run);
  std::vector<std::string> words{is_network_file(input, InputKind::kEither) ? "run" : "solve",
                                 input.starts_with('-') ? "./" + input : input, "--json", "--quiet",
                                 fmt::format("--seed={}", seed_of(run))};
  const SettingList settings = settings_of(run);
  for (const Setting* setting : settings) {
    for (const std::string& argument : setting->arguments)
      words.push_back(fmt::format("--{}{}{}", setting->option.name, argument.empty() ? "" : "=", argument));
  }
  if (!gives(settings, "threads")) words.emplace_back("--threads=1");
  return words;
}

void SweepPlan::require_unchanged(std::size_t run) const {
  const auto check = [&](const std::string& name) {
    if (written_at(home / name) == files.at(name).written) return;
    throw UserError(name,
                    "was changed while the sweep ran; put it back and resume, or sweep into a new folder");
  };
  check(input_of(run));
  std::ranges::for_each(option_files, check);
}

bool gives(const SettingList& settings, std::string_view option) {
  return std::ranges::any_of(settings, [&](const Setting* setting) {
    return setting->option.name == option && !setting->arguments.empty();
  });
}

SweepPlan plan_sweep(const std::string& study_file) {
  SweepPlan plan;
  plan.study = read_study(study_file, study_options());
  plan.home = fs::absolute(plan.study.file).parent_path();
  const WorkingFolder working(plan.home);

  for (const Setting& setting : plan.study.fixed) find_option_files(setting, plan);
  for (const std::vector<Setting>& values : plan.study.varied) {
    for (const Setting& setting : values) find_option_files(setting, plan);
  }
  const std::optional<FabricSpec> stored = stored_fabric(plan.study);
  for (std::size_t combination = 0; combination < plan.study.combinations; ++combination) {
    const SettingList settings = plan.settings_of(combination);
    check_settings(settings, plan.study, stored);
    const Request request = make_request(settings);
    plan.most_threads = std::max(plan.most_threads, request.host.threads);
    for (const std::string& name : edge_files_of(request.fabric, request.fabric_params))
      plan.option_files.insert(name);
    if (gives(settings, "fabric") || gives(settings, "fabric-param"))
      plan.sets_links =
          plan.sets_links || options_for_either(request, stored).fabric.topology != Topology::kIdeal;
  }
  if (const SettingList settings = plan.settings_of(0);
      !gives(settings, "cycles") && !gives(settings, "time-limit")) {
    throw UserError(
        plan.study.file,
        "a study needs a limit for its runs, as in cycles = 5000 or time-limit = 60, above [vary]");
  }
  find_inputs(plan);
  for (const std::string& name : plan.inputs) plan.files[name] = survey(name);
  for (const std::string& name : plan.option_files) plan.files[name] = survey(name);
  return plan;
}

}  // namespace oscillon
