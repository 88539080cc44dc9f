#include "io/problems/sat/sat_codec.hpp"

#include <limits>
#include <numeric>

#include "io/hdf5/jagged_columns.hpp"
#include "io/problems/row_ranges.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/sat/read_cnf.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

Problem read_formula(Scanner& in, const ReadOptions& options, Numbering& numbering) {
  Cnf cnf = read_cnf(in, options.widest_constraint.value_or(kMaxClauseLength),
                     binding_on(sat_kind(), options.joins));
  numbering.count = cnf.variables;
  return cnf;
}

std::uint32_t variables_in(const hdf5::FileReader& file) {
  return static_cast<std::uint32_t>(file.integer("cnf_variables", 0, std::numeric_limits<Literal>::max()));
}

class ClauseReader {
 public:
  ClauseReader(const hdf5::FileReader& file, const std::string& group, Share share, std::size_t most)
      : file_(file),
        lengths_(file, group + "/clause_length"),
        literals_(file, group + "/literals"),
        ranges_(lengths_.rows(), share, most) {
    RowRanges before(share.first_of(lengths_.rows()), {}, hdf5::kChunkRows);
    while (const auto range = before.next())
      next_literal_ += sum_of(lengths_.read(range->first, range->count));
  }

  std::optional<Problem> next() {
    const auto range = ranges_.next();
    if (!range) return std::nullopt;
    const std::vector<std::uint32_t> lengths = lengths_.read(range->first, range->count);
    const std::uint64_t first_literal = std::exchange(next_literal_, next_literal_ + sum_of(lengths));
    const bool is_last = range->first + range->count == lengths_.rows();
    file_.require(is_last ? next_literal_ == literals_.rows() : next_literal_ <= literals_.rows(),
                  "the lengths of a table's rows do not add up");
    Cnf cnf{variables_in(file_),
            hdf5::join_jagged(file_, lengths, literals_.read(first_literal, next_literal_ - first_literal))};
    const auto variables = static_cast<Literal>(cnf.variables);
    for (const Literal literal : cnf.clauses.items)
      file_.require(literal != 0 && -variables <= literal && literal <= variables,
                    "a literal is out of range");
    return cnf;
  }

 private:
  static std::uint64_t sum_of(const std::vector<std::uint32_t>& lengths) {
    return std::accumulate(lengths.begin(), lengths.end(), std::uint64_t{0});
  }

  const hdf5::FileReader& file_;
  hdf5::ColumnReader<std::uint32_t> lengths_;
  hdf5::ColumnReader<Literal> literals_;
  RowRanges ranges_;
  std::uint64_t next_literal_ = 0;
};

class SatCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return sat_kind(); }

  [[nodiscard]] std::vector<TextFormat> formats() const override {
    return {{"cnf", TextFormat::Sign::kDimacsWord, "DIMACS CNF ('p cnf')", "cnf", at_cnf_word, read_formula}};
  }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& /*options*/) const override {
    return read_start_assignment(path, problem.as<Cnf>().variables);
  }

  void read_fixed(Scanner& in, Value /*domain*/, const TakeFixed& take) const override {
    read_fixed_literals(in, take);
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    file.set_integer("cnf_variables", problem.as<Cnf>().variables);
    write_constraints(file, "cnf", problem);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_whole(file, "cnf");
  }

  void write_constraints(hdf5::FileWriter& file, const std::string& group,
                         const Problem& problem) const override {
    auto& lengths = file.column<std::uint32_t>(group + "/clause_length", "count");
    hdf5::append_jagged(problem.as<Cnf>().clauses, lengths,
                        file.column<Literal>(group + "/literals", "signed variable from 1"));
  }

  [[nodiscard]] Problem read_variables(const hdf5::FileReader& file) const override {
    return Cnf{variables_in(file), {}};
  }

  [[nodiscard]] Pieces read_pieces(const hdf5::FileReader& file, const std::string& group, Share share,
                                   std::size_t most) const override {
    return [reader = std::make_shared<ClauseReader>(file, group, share, most)] { return reader->next(); };
  }
};

}  // namespace

const ProblemCodec& sat_codec() {
  static const SatCodec codec;
  return codec;
}

}  // namespace oscillon
