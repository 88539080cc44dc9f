#include "model/reporting/error.hpp"
#include "oscillon/system.hpp"

namespace oscillon {

double api::Parameters::operator[](const std::string& name) const {
  const auto found = values_.find(name);
  if (found == values_.end())
    throw UserError("a rule asks for the parameter '" + name + "', which is not declared");
  return found->second;
}

}  // namespace oscillon
