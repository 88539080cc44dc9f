#pragma once

#include <string>
#include <string_view>

#include "experiment/options/option_table.hpp"
#include "experiment/systems/task.hpp"
#include "model/tile.hpp"

// Settles a run's fabric and tiles, from the options and the files that they name.

namespace oscillon {

/// The request's model options for a source file, with its fabric read. Without --fabric, that is `usual`, or
/// else a tree.
ModelOptions options_of(const Request& request, const std::optional<FabricSpec>& usual = std::nullopt);

/// The same where a file has stored those up to `last`. --fabric-param alone changes the stored fabric. A
/// compiled network takes any fabric that places like its own, and a checkpoint only its own.
ModelOptions options_with_stored(const Request& request, const std::string& json, const std::string& file,
                                 OptionGroup last);

/// A recorded run's options, with the request's fabric and tiles in place of its own.
ModelOptions options_to_replay(const Request& request, ModelOptions recorded);

/// Whether it gives an option that decides the nodes' tiles, other than the fabric.
bool asks_for_placing(const Request& request);

/// Reads the file of --placement, if the task heeds one, and so settles its tiles.
void take_placement_file(const Request& request, Task& task);

/// A stored network does not need its placement file. But one that is given again must not have been edited.
void require_same_placement(const Request& request, const Task& task, const TileSource& stored);
[[noreturn]] void refuse_edited_file(const Task& task, std::string_view option, const std::string& path);

}  // namespace oscillon
