#pragma once

#include <functional>
#include <memory>
#include <string>

namespace CLI {
class App;
}

namespace oscillon {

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
  void action(std::function<int()> run);

 private:
  friend class CommandLine;
  Command(CLI::App& app, std::function<int()>& chosen) : app_(&app), chosen_(&chosen) {}

  CLI::App* app_;
  std::function<int()>* chosen_;
  std::string heading_ = "Options";
};

class CommandLine {
 public:
  CommandLine(const std::string& summary, const std::string& version, const std::string& example);
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  Command root() { return {*app_, chosen_}; }

  /// Returns what to do: a command's action, or printing help. Bad usage throws a UserError.
  std::function<int()> parse(int argc, const char* const* argv);

 private:
  std::unique_ptr<CLI::App> app_;
  std::function<int()> chosen_;
};

}  // namespace oscillon
