#include "cli/run_options.hpp"

#include "experiment/options/option_table.hpp"

namespace oscillon {
namespace {

void add_group(Command& command, Request& request, OptionGroup group, const std::string& required = "") {
  for (const Option& option : all_options()) {
    if (option.group != group || option.is_internal) continue;
    const auto take = [&option, &request](const std::string& text) { option.take(request, text); };
    Command::Option described = as_argument(option.name);
    described.required = option.name == required;
    if (described.value.empty()) {
      command.flag(described.name, described.help, [take] { take(""); });
    } else {
      command.option(described, take);
    }
  }
}

}  // namespace

Command::Option as_argument(const std::string& name) {
  const Option& option = option_named(name);
  return {"--" + name, option.type.form, option.full_help(), false, option.type.repeats};
}

void add_problem_options(Command& command, Request& request) {
  command.heading("Problem");
  add_group(command, request, OptionGroup::kProblem);
}

void add_layout_options(Command& command, Request& request) {
  command.heading("Tiles and fabric (part of the result)");
  add_group(command, request, OptionGroup::kLayout);
}

void add_presentation_options(Command& command, Presentation& presentation) {
  command.heading("Output");
  command.flag("--json", "Print the result as one JSON object", [&] { presentation.json = true; });
  add_progress_options(command, presentation);
}

void add_progress_options(Command& command, Presentation& presentation) {
  command.flag("--quiet", "Print no progress and no warnings", [&] { presentation.quiet = true; });
  command.flag("--progress", "Print progress also where standard error is no terminal",
               [&] { presentation.progress = true; });
}

void add_output_option(Command& command, Presentation& presentation) {
  command.option({"-o,--output", "FILE", "Write the result to this new file, in place of standard output"},
                 [&](const std::string& text) { presentation.output = text; });
}

void add_run_options(Command& command, RunArguments& arguments, CycleLimit limit) {
  add_layout_options(command, arguments.request);
  command.heading("Model (part of the result)");
  add_group(command, arguments.request, OptionGroup::kModel, limit == CycleLimit::kRequired ? "cycles" : "");
  command.heading("Host (changes no result, except on the realtime engine)");
  add_group(command, arguments.request, OptionGroup::kHost);
  add_group(command, arguments.request, OptionGroup::kFiles);
  add_presentation_options(command, arguments.presentation);
  add_output_option(command, arguments.presentation);
  command.flag("--exit-zero", "Exit with 0 instead of the SAT statuses 10 and 20",
               [&] { arguments.presentation.exit_zero = true; });
}

}  // namespace oscillon
