#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace oscillon {

/// A fault that the user can mend: bad input or usage, or a failed write. Its text is the whole message.
/// Our own bugs throw std::logic_error instead.
class UserError : public std::runtime_error {
 public:
  explicit UserError(const std::string& cause) : std::runtime_error(cause) {}
  UserError(const std::string& file, const std::string& cause) : UserError(file + ": " + cause) {}
  UserError(const std::string& file, std::uint64_t line, const std::string& cause)
      : UserError(file + ":" + std::to_string(line), cause) {}
};

}  // namespace oscillon
