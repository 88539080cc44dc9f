#pragma once

#include <pybind11/pybind11.h>

#include "problems/problem.hpp"

namespace oscillon::python {

/// Its kind's name under "kind", and its numbers and arrays under the names that the package gives them.
pybind11::dict arrays_of(const Problem& problem);

}  // namespace oscillon::python
