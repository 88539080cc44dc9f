#include "io/problems/coloring/read_colors.hpp"

#include <fmt/format.h>

#include "io/problems/start_numbers.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

GivenValues read_start_colors(const std::string& path, std::uint32_t vertices, std::uint32_t colors) {
  Scanner in(path);
  GivenValues values;
  read_start_numbers(in, "a colour", [&](std::int64_t color) {
    if (values.size() == vertices) {
      in.fail(
          fmt::format("there are more colours than the graph's {} vertices; give one for each, in order, "
                      "with no closing 0",
                      vertices));
    }
    if (color < 1 || color > colors) {
      in.fail(fmt::format("colour {} of vertex {} is out of range: colours run from 1 to {}", color,
                          values.size() + 1, colors));
    }
    values.emplace_back(static_cast<Value>(color - 1));
  });
  if (values.empty() && vertices != 0) throw UserError(in.name(), "holds no values");
  if (values.size() != vertices) {
    throw UserError(in.name(),
                    fmt::format("holds {} colours, but the graph has {} vertices: it is cut short, "
                                "or belongs to another graph",
                                values.size(), vertices));
  }
  return values;
}

}  // namespace oscillon
