#pragma once

#include <nlohmann/json_fwd.hpp>

#include <functional>
#include <string>
#include <vector>

#include "experiment/request.hpp"

// The one table of options. The command line, study files and the JSON in our own files all read it.

namespace oscillon {

enum class OptionGroup {
  // A compiled network fixes these two,
  kProblem,
  kLayout,
  /// and a checkpoint this one too.
  kModel,
  // These change no result.
  kHost,
  kFiles
};

/// How an option's value is written and checked, and where in a Request it goes.
struct OptionType {
  /// How --help writes the value, such as FILE. Empty for a flag.
  std::string form;
  /// Takes the option once. A UserError has the cause alone.
  std::function<void(Request&, const std::string& text)> parse;
  /// Empty if it is no value, or needs words.
  std::string default_text = {};
  bool repeats = false;
  /// Null if no file keeps the option. `load` takes what `store` gave, from the file that it names.
  std::function<nlohmann::ordered_json(const Request&)> store = {};
  std::function<void(Request&, const nlohmann::ordered_json&, const std::string& file)> load = {};
};

struct Option {
  /// Without its dashes.
  std::string name;
  OptionGroup group;
  OptionType type;
  std::string help;
  /// Whether a baseline heeds it, though it is of the layout or the model.
  bool is_for_baselines = false;
  /// Whether it wins over a stored value.
  bool may_change = false;
  /// The option that it changes, if it is no more than that.
  std::string part_of = {};
  /// Why a stored value cannot be changed, where the usual words would not do. May be null, or say nothing.
  std::string (*objection)(const nlohmann::ordered_json& stored) = nullptr;
  /// Whether only files have it, and no user gives it.
  bool is_internal = false;

  /// Parses it, and notes that it was given.
  void take(Request& request, const std::string& text) const;
  /// With the default.
  [[nodiscard]] std::string full_help() const;
};

/// Files keep the options in this order.
const std::vector<Option>& all_options();

/// Throws std::out_of_range if there is none.
const Option& option_named(const std::string& name);

}  // namespace oscillon
