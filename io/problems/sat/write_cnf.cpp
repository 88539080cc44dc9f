#include "io/problems/sat/write_cnf.hpp"

#include "io/problems/dimacs_writer.hpp"

namespace oscillon {

void write_cnf(const Cnf& cnf, const std::string& path, const std::string& comment) {
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{}p cnf {} {}\n", dimacs_comment(comment), cnf.variables, cnf.clauses.size()));
    BlockWriter out(sink);
    for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
      for (const Literal literal : cnf.clauses[clause]) out.print(FMT_COMPILE("{} "), literal);
      out.print(FMT_COMPILE("0\n"));
    }
    out.flush();
  });
}

}  // namespace oscillon
