#pragma once

#include <pybind11/pybind11.h>

#include "experiment/request.hpp"

namespace oscillon::python {

/// A request as the package puts it together.
struct Order {
  Request request;
  /// For HeldTexts.
  std::map<std::string, std::string> texts;
};

/// Adds the class, and the table of options.
void bind_order(pybind11::module_& module);

}  // namespace oscillon::python
