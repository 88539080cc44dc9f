#include "io/problems/foreign_formats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/words.hpp"

namespace oscillon {

void refuse_foreign_format(Scanner& in) {
  const std::string_view start = in.ahead().substr(0, 256);
  const std::string line = lower_case(trimmed(start.substr(0, start.find_first_of("\r\n")), " \t"));
  const auto starts_with = [&](std::initializer_list<std::string_view> marks) {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return line.starts_with(mark); });
  };
  const auto refuse = [&](std::string_view format) {
    in.fail(
        fmt::format("this looks like {}, which cannot be read; save the graph as an edge list, as NetworkX's "
                    "write_edgelist does",
                    format));
  };
  const bool has_equals = line.find('=') != line.npos;
  if ((line.starts_with('[') && line.find(',') == line.npos) ||
      (has_equals && starts_with({"types", "nodes"})))
    in.fail("this looks like a TOML file; run a network with 'oscillon run'");
  if (starts_with({"<?xml", "<graphml", "<gexf"})) refuse("GraphML, GEXF or other XML");
  if (line == "{" || starts_with({"{\"", "{ \"", "[[", "[{"})) refuse("JSON");
  if (starts_with({"*vertices", "*network"})) refuse("a Pajek file");
  if (line == "graph" || starts_with({"graph ["})) refuse("GML");
  if (starts_with({"graph", "digraph", "strict "}) && line.find('{') != line.npos && !line.ends_with('}'))
    refuse("Graphviz's DOT");
}

}  // namespace oscillon
