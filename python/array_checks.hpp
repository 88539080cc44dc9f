#pragma once

#include <fmt/format.h>

#include "model/reporting/error.hpp"

namespace oscillon::python {

/// Refusals of what one problem's arrays hold. Their rows count from 0.
class ArrayChecks {
 public:
  explicit ArrayChecks(std::string problem) : problem_(std::move(problem)) {}

  [[noreturn]] void refuse(const std::string& cause) const { throw UserError(problem_, cause); }
  [[noreturn]] void refuse(const char* row_name, std::size_t row, const std::string& cause) const {
    refuse(fmt::format("{} {}: {}", row_name, row, cause));
  }

  std::uint32_t count(const char* things, std::int64_t number, std::int64_t least, std::int64_t most) const {
    if (number < least || number > most)
      refuse(fmt::format("it has {} {}, but may have from {} to {}", number, things, least, most));
    return static_cast<std::uint32_t>(number);
  }

  std::uint32_t entry(const char* row_name, std::size_t row, const char* what, std::int64_t number,
                      std::int64_t least, std::int64_t most) const {
    if (number < least || number > most) {
      refuse(
          row_name, row,
          fmt::format("{} {} is out of range: {}", what, number,
                      least > most ? "there is none" : fmt::format("they run from {} to {}", least, most)));
    }
    return static_cast<std::uint32_t>(number);
  }

  void require_length(const char* what, std::size_t length, std::size_t needed) const {
    if (length != needed) refuse(fmt::format("it has {} {}, but needs {}", length, what, needed));
  }

 private:
  std::string problem_;
};

}  // namespace oscillon::python
