#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/network/outline.hpp"
#include "model/reporting/progress.hpp"
#include "model/tile.hpp"
#include "problems/fixed_values.hpp"
#include "problems/labels.hpp"
#include "problems/problem.hpp"

// The compiled network: a problem and its placed tiles in one HDF5 file (see docs/formats.md).

namespace oscillon {

/// What a file holds beside the problem, the tiles and the options.
struct NetworkExtras {
  std::span<const Addition> additions = {};
  std::optional<Outline> outline = {};
  const FixedValues* fixed = nullptr;
  /// What the input called its first variable.
  std::uint32_t first_number = 1;
  std::string metis_version = "none";
  Labels labels = nullptr;
};

/// Writes one tile at a time. The file appears only when it is whole, and never replaces another.
/// `options_json` is kept as it is. Returns the fingerprint.
std::uint64_t write_network_file(const std::filesystem::path& path, const Problem& problem,
                                 const TileSource& tiles, const std::string& options_json,
                                 const StageProgress& progress = {}, const NetworkExtras& extras = {});

/// Whether this is a regular file that starts with HDF5's signature. A pipe is not opened.
bool is_hdf5_file(const std::filesystem::path& path);

/// An open compiled network. Whatever is read is checked, and a fault throws a UserError naming the file.
/// Any number of processes may open one file, and threads may read tiles from one object at once.
class NetworkFile final : public TileSource {
 public:
  explicit NetworkFile(const std::filesystem::path& path);
  ~NetworkFile() override;

  [[nodiscard]] const NetworkShape& shape() const override;
  /// Reads only the chunks that hold this tile. Rising order, in each thread, is quickest.
  [[nodiscard]] Tile tile(TileId id) const override;
  [[nodiscard]] std::vector<NodeId> nodes_of(TileId id) const override;

  [[nodiscard]] const std::string& options_json() const;
  /// A hash of the problem, the tiles and the options, made when the file was written.
  [[nodiscard]] std::uint64_t fingerprint() const;

  [[nodiscard]] const ProblemKind& problem_kind() const;
  // These read the file at each call.
  [[nodiscard]] Problem problem() const;
  [[nodiscard]] std::vector<Addition> additions() const;
  [[nodiscard]] std::vector<Cycle> addition_cycles() const;
  [[nodiscard]] FixedValues fixed(const ProblemOptions& options) const;
  /// What the input called its first variable.
  [[nodiscard]] std::uint32_t first_number() const;
  [[nodiscard]] Labels labels() const;
  /// Format 1 has none.
  [[nodiscard]] std::optional<Outline> outline() const;
  // For a kind with constraints: the problem without them, and a way to read them that keeps the file open.
  [[nodiscard]] Problem variables_alone() const;
  [[nodiscard]] PieceSource pieces() const;
  /// By node id, if the nodes have any.
  [[nodiscard]] std::vector<std::string> node_names() const;

 private:
  struct Content;
  std::shared_ptr<Content> content_;
};

}  // namespace oscillon
