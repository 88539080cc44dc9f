#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/problems/numbering.hpp"
#include "model/reporting/progress.hpp"
#include "problems/kind.hpp"

namespace oscillon {

class Scanner;
struct ListedGraph;
namespace hdf5 {
class FileReader;
class FileWriter;
}  // namespace hdf5

struct ReadOptions {
  ProblemOptions problem = {};
  StageProgress progress = {};
  /// The most distinct variables that the chosen system takes in a constraint, if it has a limit of its own.
  std::optional<std::uint32_t> widest_constraint = std::nullopt;
  /// Of the problem that this file adds to. Variables beyond it are refused.
  std::optional<Numbering> joins = std::nullopt;
  /// What --format, --problem and --header say. Empty if they are not given.
  std::string format = {};
  std::string posed = {};
  std::string header = {};
  /// It may be empty.
  std::function<void(const std::string&)> warn = {};
  /// For a graph whose problem is yet to be chosen.
  bool keeps_weights = false;
};

/// One way to write a problem, and how to tell it by the start of a file.
struct TextFormat {
  /// Formats are tried in this order, each with the scanner at the word named.
  enum class Sign {
    /// The first of the line after the opening comments, which hold the mark.
    kOpening,
    /// The first.
    kFirstWord,
    /// The one after a DIMACS header's `p`.
    kDimacsWord,
    /// The first, where commas, semicolons and quotes count as spaces.
    kKeyword,
    /// As kOpening, for a format that has no mark of its own. It only looks ahead.
    kNone
  };

  /// For --format.
  std::string key;
  Sign sign;
  /// For the list of what is accepted; empty for a variant of another.
  std::string name;
  /// Its usual word after the `p`, if it has one.
  std::string dimacs_word;
  /// If it says yes, it may have stepped over what it saw. Null for a format that only --format can tell.
  bool (*begins)(Scanner& in);
  Problem (*read)(Scanner& in, const ReadOptions& options, Numbering& numbering);
};

/// Takes a variable as its file numbers it, and a value from 0. It refuses one that is out of range.
using TakeFixed = std::function<void(std::int64_t variable, Value value)>;

/// How one kind of problem is read and stored.
class ProblemCodec {
 public:
  virtual ~ProblemCodec() = default;

  [[nodiscard]] virtual const ProblemKind& kind() const = 0;
  [[nodiscard]] virtual std::vector<TextFormat> formats() const = 0;
  /// For a kind that a graph can pose, under the name in its facts.
  [[nodiscard]] virtual Problem pose(ListedGraph listed) const;
  /// Reads --init: what `solve` prints as text or as JSON, or bare numbers.
  [[nodiscard]] virtual GivenValues read_start(const std::string& path, const Problem& problem,
                                               const ProblemOptions& options) const = 0;
  /// Reads --fixed, for a kind with constraints: by default, lines of a vertex and one of `domain` values.
  virtual void read_fixed(Scanner& in, Value domain, const TakeFixed& take) const;

  // In a compiled network.
  virtual void write_columns(hdf5::FileWriter& file, const Problem& problem) const = 0;
  [[nodiscard]] virtual Problem read_columns(const hdf5::FileReader& file) const = 0;
  /// By node, if its nodes have any. It is quicker than reading the problem.
  [[nodiscard]] virtual std::vector<std::string> read_node_names(const hdf5::FileReader& /*file*/) const {
    return {};
  }

  // For a kind with constraints. The problem's are in the group of the kind's name, and each addition's in
  // its own.
  virtual void write_constraints(hdf5::FileWriter& file, const std::string& group,
                                 const Problem& problem) const;
  /// The problem without them.
  [[nodiscard]] virtual Problem read_variables(const hdf5::FileReader& file) const;
  /// At most `most` in each, and at least one piece. The file must outlive them.
  [[nodiscard]] virtual Pieces read_pieces(const hdf5::FileReader& file, const std::string& group,
                                           Share share, std::size_t most) const;
  [[nodiscard]] Problem read_whole(const hdf5::FileReader& file, const std::string& group) const;
};

/// Every kind of problem is registered here, through its codec.
const std::vector<const ProblemCodec*>& all_codecs();

const ProblemCodec& codec_of(const ProblemKind& kind);

}  // namespace oscillon
