#pragma once

#include <functional>
#include <span>
#include <vector>

#include "actors/transport/transport.hpp"
#include "model/containers/id_index.hpp"
#include "model/ids.hpp"

namespace oscillon {

/// Knows which worker has each variable. Each rank keeps that for an equal range of them, so none holds it
/// all. Every rank makes one, and calls it, together.
class Directory {
 public:
  /// `own` has each thread's variables, of `count` in all.
  Directory(Transport& transport, std::span<const IdIndex> own, NodeId count);

  /// Sends a note about each of these variables to the worker that has it. `write(place, words)` appends the
  /// note. Returns the notes for each thread of this rank, end to end.
  std::vector<std::vector<Word>> send_notes(
      std::span<const NodeId> variables, const std::function<void(std::size_t, std::vector<Word>&)>& write);

 private:
  [[nodiscard]] std::vector<std::uint32_t> workers_of(std::span<const NodeId> variables);

  Transport& transport_;
  std::uint32_t threads_;
  NodeId range_;
  /// For this rank's range.
  std::vector<std::uint32_t> workers_;
};

}  // namespace oscillon
