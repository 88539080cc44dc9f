#include "actors/transport/mpi_transport.hpp"

#include <mpi.h>

#include <chrono>
#include <cstdlib>
#include <deque>
#include <thread>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// A message goes as any number of pieces; the tag of the last one ends it.
enum Tag : int { kMorePieces = 1, kLastPiece = 2 };

/// Spins through the short waits between windows, but gives the core away while rank 0 reads or places.
class Backoff {
 public:
  void pause() {
    using namespace std::chrono_literals;
    const auto waited = std::chrono::steady_clock::now() - start_;
    if (waited > 20ms) {
      std::this_thread::sleep_for(200us);
    } else if (waited > 20us) {
      std::this_thread::yield();
    }
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(std::size_t piece_bytes) : piece_bytes_(piece_bytes) {
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    if (granted < MPI_THREAD_FUNNELED) throw UserError("this MPI library does not allow threads");
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    rank_ = static_cast<Rank>(rank);
    incoming_.resize(static_cast<std::size_t>(size));
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  ~MpiTransport() override {
    for (Backoff backoff; !outgoing_.empty(); backoff.pause()) release_sent();
    // The first rank to exit with an error ends the job, so none leaves before rank 0 has printed.
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
  }

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] Rank size() const override { return static_cast<Rank>(incoming_.size()); }

  void send(Rank to, Bytes message) override {
    Outgoing& outgoing = outgoing_.emplace_back(Outgoing{std::move(message), {}});
    std::string_view rest = outgoing.message;
    do {
      const std::string_view piece = rest.substr(0, piece_bytes_);
      rest.remove_prefix(piece.size());
      MPI_Isend(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, static_cast<int>(to),
                rest.empty() ? kLastPiece : kMorePieces, MPI_COMM_WORLD, &outgoing.requests.emplace_back());
    } while (!rest.empty());
  }

  Bytes receive(Rank from) override {
    Bytes message = next_message(from);
    release_sent();
    return message;
  }

  std::optional<Bytes> try_receive(Rank from) override {
    // A probe that finds nothing may give the core away, so a backlog must not cost one for each message.
    if (!has_whole_message(from)) {
      while (start_receiving(static_cast<int>(from))) {
      }
      release_sent();
      if (!has_whole_message(from)) return std::nullopt;
    }
    return next_message(from);
  }

  void progress() override {
    while (start_receiving(MPI_ANY_SOURCE)) {
    }
    release_sent();
  }

 private:
  struct Outgoing {
    Bytes message;
    std::vector<MPI_Request> requests;
  };
  struct Piece {
    Bytes bytes;
    bool last;
    MPI_Request request;
  };

  bool start_receiving(int source) {
    int found = 0;
    MPI_Message handle = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(source, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &handle, &status);
    if (found == 0) return false;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    Piece& piece = incoming_[status.MPI_SOURCE].emplace_back(
        Piece{Bytes(count, '\0'), status.MPI_TAG == kLastPiece, MPI_REQUEST_NULL});
    MPI_Imrecv(piece.bytes.data(), count, MPI_BYTE, &handle, &piece.request);
    return true;
  }

  bool has_whole_message(Rank from) {
    for (Piece& piece : incoming_[from]) {
      if (!finished({&piece.request, 1})) break;
      if (piece.last) return true;
    }
    return false;
  }

  Bytes next_message(Rank from) {
    Bytes message;
    for (bool last = false; !last;) {
      Piece piece = next_piece(from);
      last = piece.last;
      if (message.empty()) {
        message = std::move(piece.bytes);
      } else {
        message += piece.bytes;
      }
    }
    return message;
  }

  Piece next_piece(Rank from) {
    std::deque<Piece>& pieces = incoming_[from];
    Backoff backoff;
    while (pieces.empty() && !start_receiving(static_cast<int>(from))) backoff.pause();
    while (!finished({&pieces.front().request, 1})) std::this_thread::yield();
    Piece piece = std::move(pieces.front());
    pieces.pop_front();
    return piece;
  }

  static bool finished(std::span<MPI_Request> requests) {
    int done = 0;
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    return done != 0;
  }

  void release_sent() {
    while (!outgoing_.empty() && finished(outgoing_.front().requests)) outgoing_.pop_front();
  }

  std::size_t piece_bytes_;
  Rank rank_ = 0;
  // MPI holds pointers into the elements, which a deque never moves.
  std::deque<Outgoing> outgoing_;
  std::vector<std::deque<Piece>> incoming_;
};

}  // namespace

std::optional<Rank> rank_under_launcher() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
    if (const char* rank = std::getenv(name)) return static_cast<Rank>(std::strtoul(rank, nullptr, 10));
  }
  return std::nullopt;
}

std::unique_ptr<Transport> start_mpi(std::size_t piece_bytes) {
  return std::make_unique<MpiTransport>(piece_bytes);
}

void abort_mpi() {
  MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

}  // namespace oscillon
