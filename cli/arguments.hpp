#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace oscillon {

/// Refuses text that is not a number from `least` to `most`. Whole numbers may be written as 1e6.
double parse_real(const std::string& text, double least, double most);
std::uint64_t parse_whole(const std::string& text, std::uint64_t least, std::uint64_t most);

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

  /// A flag has no `option.value`, and its taker ignores the text.
  struct Declared {
    Option option;
    Taker take;
  };

  Command subcommand(const std::string& name, const std::string& summary, const std::string& example);
  /// The options that follow stand under this heading in --help.
  void heading(const std::string& text) { heading_ = text; }

  void positional(const std::string& name, const std::string& help, std::string& target);
  void flag(const std::string& name, const std::string& help, const std::function<void()>& take);
  void option(const Option& option, const Taker& take);

  template <class T>
  void choice(Option described, const std::map<std::string, T>& choices, const std::function<void(T)>& take) {
    for (const auto& [name, value] : choices) described.value += (described.value.empty() ? "" : "|") + name;
    option(described, [choices, take, all = described.value](const std::string& text) {
      if (!choices.contains(text)) refuse_choice(all);
      take(choices.at(text));
    });
  }

  /// The options and flags added so far, for settings that come from a file.
  [[nodiscard]] const std::vector<Declared>& declared() const { return declared_; }

  /// What to do if this command is the one given. It returns the exit status.
  void action(std::function<int()> run);

 private:
  friend class CommandLine;
  Command(CLI::App& app, std::function<int()>& chosen) : app_(&app), chosen_(&chosen) {}
  [[noreturn]] static void refuse_choice(const std::string& all);

  CLI::App* app_;
  std::function<int()>* chosen_;
  std::string heading_ = "Options";
  std::vector<Declared> declared_;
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
