#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <typeinfo>

#include "model/ids.hpp"

namespace oscillon::detail {

/// Keeps the first fault of a user's rules, which any thread may meet. The run goes on to the end of its
/// cycle, where all ranks can stop together.
class RuleWatch {
 public:
  /// How many values a variable can take.
  explicit RuleWatch(Value domain) : domain_(domain) {}

  [[nodiscard]] Value domain() const { return domain_; }
  [[gnu::cold]] void note_emission(const std::type_info& rule, Port port, Word outputs);
  [[gnu::cold]] void note_value(const std::type_info& rule, Value value);
  /// Call it while the exception is being handled. A lack of memory is thrown on.
  [[gnu::cold]] void note_exception(const std::type_info& rule);

  /// Empty if there was none.
  [[nodiscard]] std::string fault() const { return has_fault_ ? fault_ : std::string(); }

 private:
  void note(const std::type_info& rule, const std::string& deed);

  Value domain_;
  std::once_flag first_;
  std::string fault_;
  std::atomic<bool> has_fault_ = false;
};

}  // namespace oscillon::detail
