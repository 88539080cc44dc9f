#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>

namespace CLI {
class App;
}

namespace oscillon {

class CommandLine;

/// Which of a launcher's ranks do a command.
enum class CommandRanks { kFirst, kAll };

/// One command's arguments. It keeps CLI11, which is slow to compile, in one file.
class Command {
 public:
  /// Takes an argument's text. It may throw a UserError with the cause, which then gets the option's name.
  using Taker = std::function<void(const std::string&)>;

  struct Option {
    std::string name;
    /// How --help writes its value, such as FILE.
    std::string value;
    std::string help;
    bool required = false;
    bool repeatable = false;
  };

  Command subcommand(const std::string& name, const std::string& summary, const std::string& example);
  /// The options that follow stand under this heading in --help.
  void heading(const std::string& text) { heading_ = text; }

  void positional(const std::string& name, const std::string& help, std::string& target);
  void flag(const std::string& name, const std::string& help, const std::function<void()>& take);
  void option(const Option& option, const Taker& take);

  /// What to do if this command is the one given. It returns the exit status.
  void action(std::function<int()> run, CommandRanks ranks = CommandRanks::kFirst);

 private:
  friend class CommandLine;
  Command(CLI::App& app, CommandLine& line) : app_(&app), line_(&line) {}

  CLI::App* app_;
  CommandLine* line_;
  std::string heading_ = "Options";
};

class CommandLine {
 public:
  CommandLine(const std::string& summary, const std::string& version, const std::string& example);
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  Command root() { return {*app_, *this}; }

  /// Returns what to do: a command's action, or printing help. Bad usage throws a UserError.
  std::function<int()> parse(int argc, const char* const* argv);

  /// Those of the command that parse() met, even if it then failed. With no command it is all, since the
  /// others may have been given one.
  [[nodiscard]] CommandRanks ranks() const;
  [[nodiscard]] bool asks_for_help() const { return asks_for_help_; }

 private:
  friend class Command;
  std::unique_ptr<CLI::App> app_;
  std::function<int()> chosen_;
  std::set<const CLI::App*> for_all_ranks_;
  bool asks_for_help_ = false;
};

}  // namespace oscillon
