#pragma once

#include <hdf5.h>
#include <sys/resource.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "io/hdf5/handle.hpp"
#include "model/placed_network.hpp"
#include "model/random.hpp"
#include "problems/problem.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon::testing {

/// Arbitrary wiring, dealt out to tiles in turn. Every node is a variable.
inline PlacedNetwork sample_network(NodeId nodes, TileId tiles, std::uint64_t seed = 1) {
  Network network;
  network.variables = nodes;
  Placement placement{tiles, {}};
  for (NodeId node = 0; node < nodes; ++node) {
    const std::uint64_t bits = subdraw(seed, node);
    const auto target = static_cast<NodeId>(uniform_below(bits, nodes));
    network.lists.push_row({{target, static_cast<Port>(1 + bits % 7)}});
    network.outlets.items.insert(network.outlets.items.end(), bits % 3, node);
    network.end_node(static_cast<RuleIndex>(bits % 2), std::vector<Word>(bits % 4, static_cast<Word>(bits)));
    placement.tile_of.push_back(node % tiles);
  }
  return {std::move(network), placement};
}

inline Cnf sample_cnf() {
  Cnf cnf{4, {}};
  cnf.clauses.push_row({1, 1, -4});
  cnf.clauses.end_row();
  cnf.clauses.push_row({2, -2});
  return cnf;
}

inline TableNetwork sample_table() {
  return {{{"latch", 2, {1, 2, 1, 1}, {1, 2, 0, 0}}, {"source", 1, {1}, {1}}},
          {{"=1+1", 1, 1, 0.37, 0.5}, {"a,\"b\"", 1, 1, 1.0, {}}, {"zé", 0, 2, {}, {}}},
          {{0, 1, 2, 1}, {1, 1, 2, 1}}};
}

inline std::string content_of(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

inline std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    files[entry.path().filename()] = content_of(entry.path());
  }
  return files;
}

inline void overwrite_byte(const std::filesystem::path& path, std::size_t offset, int byte) {
  std::fstream(path, std::ios::binary | std::ios::in | std::ios::out)
      .seekp(static_cast<std::streamoff>(offset))
      .put(static_cast<char>(byte));
}

/// A file as another program sees it, through the HDF5 library's own filters.
class PlainFile {
 public:
  explicit PlainFile(const std::filesystem::path& path)
      : file_(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT), H5Fclose) {}

  [[nodiscard]] std::vector<std::int64_t> read(const char* name) const {
    const hdf5::Handle dataset(H5Dopen2(file_.id(), name, H5P_DEFAULT), H5Dclose);
    const hdf5::Handle space(H5Dget_space(dataset.id()), H5Sclose);
    std::vector<std::int64_t> values(H5Sget_simple_extent_npoints(space.id()));
    REQUIRE(H5Dread(dataset.id(), H5T_NATIVE_INT64, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) >= 0);
    return values;
  }

  void set_first(const char* name, std::int64_t value) const {
    std::vector<std::int64_t> values = read(name);
    values.at(0) = value;
    const hdf5::Handle dataset(H5Dopen2(file_.id(), name, H5P_DEFAULT), H5Dclose);
    REQUIRE(H5Dwrite(dataset.id(), H5T_NATIVE_INT64, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) >= 0);
  }

  void set_attribute(const char* name, std::int64_t value) const {
    const hdf5::Handle attribute(H5Aopen(file_.id(), name, H5P_DEFAULT), H5Aclose);
    REQUIRE(H5Awrite(attribute.id(), H5T_NATIVE_INT64, &value) >= 0);
  }

 private:
  hdf5::Handle file_;
};

/// While it lives, writes past this size fail, as on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(std::uint64_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    ::getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    ::setrlimit(RLIMIT_FSIZE, &limit);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() {
    ::setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

}  // namespace oscillon::testing
