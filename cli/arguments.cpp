#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <sstream>
#include <utility>

#include "cli/output.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kHelpColumn = 34;

/// The deepest command that was named.
const CLI::App& innermost(const CLI::App& app) {
  return app.get_subcommands().empty() ? app : innermost(*app.get_subcommands().front());
}

std::string full_name(const CLI::App& app) {
  return app.get_parent() == nullptr ? app.get_name() : full_name(*app.get_parent()) + " " + app.get_name();
}

std::string help_row(const std::string& name, const std::string& help) {
  const std::string left = "  " + name;
  const bool is_long = left.size() >= kHelpColumn;
  return fmt::format("{}{:<{}}{}\n", is_long ? left + '\n' : "", is_long ? "" : left, kHelpColumn, help);
}

/// CLI11's own layout changes with its version, and the manual pages are made from this one.
std::string help_of(const CLI::App* app, const std::string& /*name*/, CLI::AppFormatMode /*mode*/) {
  std::string usage = full_name(*app) + " [OPTIONS]";
  std::vector<std::pair<std::string, std::string>> sections{{"Positionals", ""}, {"Options", ""}};
  const auto section = [&](const std::string& heading) -> std::string& {
    const auto found = std::ranges::find(sections, heading, [](const auto& each) { return each.first; });
    return found != sections.end() ? found->second : sections.emplace_back(heading, "").second;
  };
  for (const CLI::Option* option : app->get_options()) {
    std::string name = option->get_name(true, !option->get_positional());
    if (option->get_positional()) usage += ' ' + name;
    if (!option->get_type_name().empty()) name += ' ' + option->get_type_name();
    const std::string group = option->get_group() == "OPTIONS" ? "Options" : option->get_group();
    section(option->get_positional() ? "Positionals" : group) +=
        help_row(name + (option->get_required() ? " REQUIRED" : ""), option->get_description());
  }
  for (const CLI::App* command : app->get_subcommands(nullptr))
    section("Subcommands") += help_row(command->get_name(), command->get_description());

  std::string text = fmt::format("{}\nUsage: {}{}\n", app->get_description(), usage,
                                 section("Subcommands").empty() ? "" : " [SUBCOMMAND]");
  for (const auto& [heading, rows] : sections) {
    if (!rows.empty()) text += fmt::format("\n{}:\n{}", heading, rows);
  }
  return fmt::format("{}\n{}\n", text, app->get_footer());
}

[[noreturn]] void refuse_usage(const CLI::App& app, const std::string& cause) {
  throw UserError(fmt::format("{}; see `{} --help`", cause, full_name(innermost(app))));
}

std::string describe_stray(const CLI::App& app, const std::string& word) {
  if (word.starts_with('-') && word != "-") return fmt::format("there is no option {} here", word);
  const bool has_commands = !innermost(app).get_subcommands(nullptr).empty();
  return has_commands ? fmt::format("there is no command '{}'", word)
                      : fmt::format("the argument '{}' is one too many", word);
}

/// note_arguments() acts on it.
void accept_no_mpi(CLI::App& app) {
  app.add_flag("--no-mpi")
      ->description("Run alone, whatever launcher the environment names")
      ->disable_flag_override();
}

}  // namespace

Command Command::subcommand(const std::string& name, const std::string& summary, const std::string& example) {
  CLI::App& app = *app_->add_subcommand(name, summary);
  app_->require_subcommand(0, 1);
  app.footer("Example:\n  " + example);
  return {app, *line_};
}

void Command::positional(const std::string& name, const std::string& help, std::string& target) {
  app_->add_option(name, target, help)->required()->type_name("");
}

void Command::flag(const std::string& name, const std::string& help, const std::function<void()>& take) {
  app_->add_flag_callback(name, take, help)->group(heading_);
}

void Command::option(const Option& option, const Taker& take) {
  const auto take_named = [take, option, taken = false](const std::string& text) mutable {
    if (text.empty()) throw UserError(option.name, "needs a value");
    if (std::exchange(taken, true) && !option.repeatable) throw UserError(option.name, "is given twice");
    try {
      take(text);
    } catch (const UserError& error) {
      throw UserError(fmt::format("{} {}", option.name, text), error.what());
    }
  };
  CLI::Option* added = app_->add_option(option.name)->description(option.help)->each(take_named);
  added->type_name(option.value)->group(heading_)->required(option.required)->take_all();
}

void Command::action(std::function<int()> run, CommandRanks ranks) {
  accept_no_mpi(*app_);
  if (ranks == CommandRanks::kAll) line_->for_all_ranks_.insert(app_);
  app_->callback([line = line_, run = std::move(run)] { line->chosen_ = run; });
}

CommandLine::CommandLine(const std::string& summary, const std::string& version, const std::string& example)
    : app_(std::make_unique<CLI::App>(summary, "oscillon")) {
  app_->set_version_flag("--version", "oscillon " + version);
  accept_no_mpi(*app_);
  app_->footer("Example:\n  " + example);
  app_->formatter_fn(help_of);
}

CommandLine::~CommandLine() = default;

std::function<int()> CommandLine::parse(int argc, const char* const* argv) {
  try {
    app_->parse(argc, argv);
  } catch (const CLI::Success& request) {
    asks_for_help_ = true;
    std::ostringstream text;
    app_->exit(request, text);
    return [help = text.str()] { return print_output(help); };
  } catch (const CLI::ExtrasError&) {
    // CLI11 would list them backwards, and the first is the one at fault.
    refuse_usage(*app_, describe_stray(*app_, app_->remaining(true).front()));
  } catch (const CLI::ParseError& error) {
    refuse_usage(*app_, error.what());
  }
  if (!chosen_) refuse_usage(*app_, "a command is missing");
  return chosen_;
}

CommandRanks CommandLine::ranks() const {
  const CLI::App& named = innermost(*app_);
  const bool needs_all = &named == app_.get() || for_all_ranks_.contains(&named);
  return needs_all && !asks_for_help_ ? CommandRanks::kAll : CommandRanks::kFirst;
}

}  // namespace oscillon
