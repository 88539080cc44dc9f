#pragma once

// For a RapidCheck that was installed without its extras, as conda-forge's is.

#include <rapidcheck.h>

#include <catch2/catch.hpp>

namespace rc {

/// A failure's counterexample goes to standard error.
template <class Property>
void prop(const std::string& description, const Property& property) {
  SECTION(description) {
    REQUIRE(check(description, property));
  }
}

}  // namespace rc
