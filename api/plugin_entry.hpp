#pragma once

#include "oscillon/system.hpp"

// All that a plug-in exports. It has its own copy of the kernel's code, which works on the host's tables.

namespace oscillon {

/// A hash of the sources that the two share. They must have the same.
extern const char* const kKernelStamp;

}  // namespace oscillon

extern "C" {
const char* oscillon_plugin_stamp();
/// Calls the plug-in's main, and appends what that offers.
void oscillon_plugin_systems(std::vector<oscillon::detail::AnySystem>* systems);
}
