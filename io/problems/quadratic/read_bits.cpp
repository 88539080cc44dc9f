#include "io/problems/quadratic/read_bits.hpp"

#include <fmt/format.h>

#include "io/problems/start_numbers.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

GivenValues read_start_bits(const std::string& path, std::uint32_t variables) {
  Scanner in(path);
  GivenValues values;
  read_start_numbers(in, "a 0 or 1", [&](std::int64_t bit) {
    if (bit != 0 && bit != 1)
      in.fail(fmt::format("{} is no value: give a 0 or 1 for each variable, in order", bit));
    if (values.size() == variables)
      in.fail(fmt::format("there are more values than the problem's {} variables", variables));
    values.emplace_back(static_cast<Value>(bit));
  });
  if (values.empty() && variables != 0) throw UserError(in.name(), "holds no values");
  if (values.size() != variables) {
    throw UserError(in.name(),
                    fmt::format("holds {} values, but the problem has {} variables: it is cut short, or "
                                "belongs to another problem",
                                values.size(), variables));
  }
  return values;
}

}  // namespace oscillon
