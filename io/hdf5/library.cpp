#include "io/hdf5/library.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string_view>
#include <system_error>

namespace oscillon::hdf5 {

static_assert(std::is_same_v<hid_t, Handle::Id>);

int Handle::close() noexcept {
  if (!is_open()) return 0;
  start_library();
  return closer_(std::exchange(id_, -1));
}

void start_library() {
  // The library's clean-up at exit crashes after a failed write, and prints after a failed read.
  [[maybe_unused]] static const herr_t no_clean_up = H5dont_atexit();
  // Each thread has its own error stack, printed unless told otherwise.
  [[maybe_unused]] thread_local const herr_t quiet = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Failure last_failure() {
  Failure failure;
  const auto visit = [](unsigned /*depth*/, const H5E_error2_t* error, void* data) -> herr_t {
    auto& found = *static_cast<Failure*>(data);
    const std::string_view text = error->desc == nullptr ? "" : error->desc;
    // The library keeps errno only in its prose, after the file's name.
    constexpr std::string_view kErrno = "errno = ";
    if (const auto at = text.rfind(kErrno); at != std::string_view::npos && found.system_error == 0) {
      found.system_error = std::atoi(text.data() + at + kErrno.size());
    }
    if (found.text.empty()) found.text = text.substr(0, text.find_first_of(":\n"));
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, visit, &failure);
  if (failure.system_error != 0) failure.text = std::generic_category().message(failure.system_error);
  if (failure.text.empty()) failure.text = "the HDF5 library gave no cause";
  return failure;
}

Handle file_access() {
  start_library();
  Handle access(H5Pcreate(H5P_FILE_ACCESS), H5Pclose);
  // With the "semi" degree, closing a file that still has an open object fails instead of doing nothing.
  if (H5Pset_file_locking(access.id(), false, true) < 0 ||
      H5Pset_fclose_degree(access.id(), H5F_CLOSE_SEMI) < 0) {
    throw std::runtime_error("cannot start the HDF5 library: " + last_failure().text);
  }
  return access;
}

Handle reading_access() {
  Handle access = file_access();
  // One driver cannot open a file twice with different settings. With nothing to log, this is the usual one
  // under another name.
  if (H5Pset_fapl_log(access.id(), nullptr, 0, 0) < 0)
    throw std::runtime_error("cannot start the HDF5 library: " + last_failure().text);
  return access;
}

hid_t stored_type(Element element) {
  switch (element) {
    case Element::kUint8:
      return H5T_STD_U8LE;
    case Element::kUint32:
      return H5T_STD_U32LE;
    case Element::kUint64:
      return H5T_STD_U64LE;
    case Element::kInt32:
      return H5T_STD_I32LE;
    case Element::kInt64:
      return H5T_STD_I64LE;
    case Element::kDouble:
      return H5T_IEEE_F64LE;
  }
  throw std::logic_error("unknown element type");
}

}  // namespace oscillon::hdf5
