#pragma once

#include <hdf5.h>

#include <string>

#include "io/hdf5/format.hpp"
#include "io/hdf5/handle.hpp"

// The only header that shows the HDF5 library. Just the .cpp files of this folder include it.

namespace oscillon::hdf5 {

/// Comes before any other use of the library on a thread, even of its constants.
void start_library();

/// Why the latest call failed.
struct Failure {
  /// The operating system's error, if it was the cause; otherwise 0.
  int system_error = 0;
  std::string text;
};
Failure last_failure();

/// Settings for opening a file. Files never change once they have their names, so they need no locks.
Handle file_access();
/// The same, for a file that h5py may have open in this process too.
Handle reading_access();

hid_t stored_type(Element element);

}  // namespace oscillon::hdf5
