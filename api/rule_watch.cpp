#include "oscillon/detail/rule_watch.hpp"

#include <boost/core/demangle.hpp>

namespace oscillon::detail {

void RuleWatch::note_emission(const std::type_info& rule, Port port, Word outputs) {
  note(rule, "emitted on output " + std::to_string(port) + ", but its node has " + std::to_string(outputs));
}

void RuleWatch::note_value(const std::type_info& rule, Value value) {
  note(rule, "gave the value " + std::to_string(value) + ", but values run from 0 to " +
                 std::to_string(domain_ - 1));
}

void RuleWatch::note_exception(const std::type_info& rule) {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& fault) {
    note(rule, std::string("threw an exception: ") + fault.what());
  } catch (...) {
    note(rule, "threw an exception");
  }
}

void RuleWatch::note(const std::type_info& rule, const std::string& deed) {
  std::call_once(first_, [&] {
    fault_ = "the rule " + boost::core::demangle(rule.name()) + ' ' + deed;
    has_fault_ = true;
  });
}

}  // namespace oscillon::detail
