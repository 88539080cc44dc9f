#pragma once

#include <memory>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "model/reporting/progress.hpp"
#include "model/tile.hpp"

// The columns of a compiled network that hold its shape and its tiles.

namespace oscillon {

void write_shape(hdf5::FileWriter& file, const NetworkShape& shape);
/// One tile at a time.
void write_tiles(hdf5::FileWriter& file, const TileSource& source, const StageProgress& progress);

/// Threads may read from one object at once.
class StoredTiles final : public TileSource {
 public:
  /// The file must outlive it.
  explicit StoredTiles(const hdf5::FileReader& file);
  ~StoredTiles() override;

  [[nodiscard]] const NetworkShape& shape() const override;
  [[nodiscard]] Tile tile(TileId id) const override;
  [[nodiscard]] std::vector<NodeId> nodes_of(TileId id) const override;

 private:
  struct Reader;
  std::unique_ptr<Reader> reader_;
};

}  // namespace oscillon
