#pragma once

#include <string>

#include "experiment/options/option_table.hpp"

// The options as our files keep them: a JSON object, with _ for - in the names. A file has all groups up to
// its `last`: kLayout in a compiled network, and kModel in a checkpoint or a trace.

namespace oscillon {

std::string to_json(const ModelOptions& options, OptionGroup last = OptionGroup::kModel);

/// The options with those of a file in their place. One that the file lacks had its default there. One that
/// was given and differs is refused, unless it may change. `file` names the file in messages.
ModelOptions adopt_options(const ModelOptions& options, const GivenOptions& given, const std::string& json,
                           const std::string& file, OptionGroup last = OptionGroup::kModel);

/// Those that may differ from a stored value.
GivenOptions changeable_options();

inline ModelOptions options_in(const std::string& json, const std::string& file) {
  return adopt_options({}, {}, json, file);
}

}  // namespace oscillon
