#include "oscillon/detail/adapted_rule.hpp"

#include <fmt/format.h>

#include <boost/core/demangle.hpp>
#include <cstdlib>
#include <mutex>

#include "cli/output.hpp"

namespace oscillon::detail {
namespace {

/// A launcher ends the other ranks in turn, and traces and checkpoints are safe against a kill at any point.
[[noreturn]] void end_process(const std::string& cause) {
  static std::mutex only_one_thread;
  const std::lock_guard lock(only_one_thread);
  print_message("error", cause);
  std::_Exit(1);
}

}  // namespace

void refuse_emission(const std::type_info& rule, Port port, Word outputs) {
  end_process(fmt::format("the rule {} emitted on output {}, but its node has {}",
                          boost::core::demangle(rule.name()), port, outputs));
}

void refuse_other_rules() {
  end_process("the system's rules have changed since this network was wired; start again from the formula");
}

}  // namespace oscillon::detail
