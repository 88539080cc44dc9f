#include "actors/transport/mpi_transport.hpp"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <limits>
#include <numeric>
#include <thread>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Every MPI has this many tags. Each piece between two ranks takes the next, which keeps them in order.
constexpr int kTags = 32768;

constexpr std::size_t kBytesBetweenReleases = std::size_t{1} << 18;
constexpr std::size_t kMessagesBetweenReleases = 64;

int next_tag(int& tag) {
  return std::exchange(tag, (tag + 1) % kTags);
}

/// Spins through the short waits between windows, but gives the core away while rank 0 reads or places.
void pause_after(Clock::duration waited) {
  using namespace std::chrono_literals;
  if (waited > 20ms) {
    std::this_thread::sleep_for(200us);
  } else if (waited > 20us) {
    std::this_thread::yield();
  }
}

bool is_so(int (*question)(int*)) {
  int answer = 0;
  question(&answer);
  return answer != 0;
}

bool has_finished(MPI_Request& request, MPI_Status* status = MPI_STATUS_IGNORE) {
  int done = 0;
  MPI_Test(&request, &done, status);
  return done != 0;
}

/// A message goes in pieces, of which the last is the only short one, and may be empty. So a receive can be
/// posted before the length is known.
class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MpiSettings settings) : settings_(std::move(settings)) {
    int granted = 0;
    if (is_mpi_ours_) {
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    } else {
      if (is_so(MPI_Finalized)) throw UserError("MPI has been finalised, and cannot start again");
      MPI_Query_thread(&granted);
    }
    if (granted < MPI_THREAD_FUNNELED && !settings_.is_simulated)
      throw UserError("this MPI library does not allow threads");
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    join_world();
    MPI_Comm_dup(world_, &for_all_to_all_);
    rank_ = static_cast<Rank>(rank);
    peers_.resize(static_cast<std::size_t>(size));
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  ~MpiTransport() override {
    if (is_so(MPI_Finalized)) return;
    wait_for_all(older_.requests);
    wait_for_all(newer_.requests);
    // The first rank to exit with an error ends the job, so none leaves before rank 0 has printed.
    collective(MPI_Barrier, MPI_Ibarrier);
    MPI_Comm_free(&for_all_to_all_);
    MPI_Comm_free(&world_);
    if (is_mpi_ours_) MPI_Finalize();
  }

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] Rank size() const override { return static_cast<Rank>(peers_.size()); }

  void send(Rank to, Bytes message) override {
    if (newer_.bytes > kBytesBetweenReleases || newer_.messages.size() > kMessagesBetweenReleases)
      release_sent();
    newer_.bytes += message.size();
    const Bytes& kept = newer_.messages.emplace_back(std::move(message));
    for (std::size_t done = 0; done <= kept.size(); done += settings_.piece_bytes) {
      MPI_Isend(kept.data() + done, piece_at(done, kept.size()), MPI_BYTE, static_cast<int>(to),
                next_tag(peers_[to].tag_to_send), world_, &newer_.requests.emplace_back());
    }
  }

  void expect(Rank from) override {
    Peer& peer = peers_[from];
    if (peer.buffer) return;
    if (spare_buffers_.empty()) {
      peer.buffer = std::make_unique_for_overwrite<char[]>(settings_.piece_bytes);
    } else {
      peer.buffer = std::move(spare_buffers_.back());
      spare_buffers_.pop_back();
    }
    MPI_Irecv(peer.buffer.get(), static_cast<int>(settings_.piece_bytes), MPI_BYTE, static_cast<int>(from),
              next_tag(peer.tag_to_receive), world_, &peer.request);
  }

  std::string_view borrow(Rank from) override {
    // The announcements at the start are far longer than any later message.
    if (joined_.capacity() > 4 * std::max(joined_.size(), settings_.piece_bytes)) Bytes().swap(joined_);
    joined_.clear();
    std::string_view piece = next_piece(from);
    if (piece.size() < settings_.piece_bytes) return piece;
    for (joined_ = piece; piece.size() == settings_.piece_bytes; joined_ += piece) piece = next_piece(from);
    return joined_;
  }

  std::optional<Bytes> try_receive(Rank from) override {
    Peer& peer = peers_[from];
    // A test that fails may give the core away, so a backlog must not cost one for each message.
    while (peer.buffer ? has_come(peer.request) : is_announced(from)) {
      if (!peer.buffer) {
        expect(from);
        continue;
      }
      const std::string_view piece = next_piece(from);
      peer.first_pieces += piece;
      if (piece.size() < settings_.piece_bytes) return std::exchange(peer.first_pieces, {});
    }
    release_sent();
    return std::nullopt;
  }

  void progress() override {
    if (settings_.is_simulated) return;
    // A probe that finds nothing moves all transfers along, and no rank sends this.
    int found = 0;
    MPI_Iprobe(static_cast<int>(rank_), 0, for_all_to_all_, &found, MPI_STATUS_IGNORE);
    release_sent();
  }

  Bytes broadcast(Bytes message) override {
    std::uint64_t length = message.size();
    collective(MPI_Bcast, MPI_Ibcast, &length, 1, MPI_UINT64_T, 0);
    message.resize(length);
    for (std::size_t done = 0; done < length; done += settings_.piece_bytes)
      collective(MPI_Bcast, MPI_Ibcast, message.data() + done, piece_at(done, length), MPI_BYTE, 0);
    return message;
  }

  std::vector<Bytes> gather(Bytes message) override {
    // MPI's offsets are 32 bits wide, so each round takes a bounded piece from every rank.
    const std::size_t piece =
        std::min<std::size_t>(settings_.piece_bytes, std::numeric_limits<int>::max() / size());
    std::int64_t longest = std::ssize(message);
    reduce({&longest, 1}, Reduction::kMost);
    std::vector<Bytes> messages(is_root() ? size() : 0);
    std::vector<int> counts(messages.size());
    std::vector<int> offsets(messages.size() + 1);
    for (std::size_t done = 0; std::cmp_less(done, longest); done += piece) {
      const std::string_view own = std::string_view(message).substr(std::min(done, message.size()), piece);
      const auto count = static_cast<int>(own.size());
      collective(MPI_Gather, MPI_Igather, &count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0);
      std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
      Bytes all(offsets.back(), '\0');
      collective(MPI_Gatherv, MPI_Igatherv, own.data(), count, MPI_BYTE, all.data(), counts.data(),
                 offsets.data(), MPI_BYTE, 0);
      for (Rank from = 0; from < messages.size(); ++from)
        messages[from].append(all, offsets[from], counts[from]);
    }
    return messages;
  }

  std::vector<Bytes> all_to_all(std::vector<Bytes> messages) override {
    // Most are often empty, and MPI_Alltoallv would want them all in one buffer, of at most 2 GB.
    std::vector<std::uint64_t> lengths(size());
    std::ranges::transform(messages, lengths.begin(), &Bytes::size);
    std::vector<std::uint64_t> lengths_coming(size());
    collective(MPI_Alltoall, MPI_Ialltoall, lengths.data(), 1, MPI_UINT64_T, lengths_coming.data(), 1,
               MPI_UINT64_T);
    std::vector<Bytes> received(size());
    received[rank_] = std::move(messages[rank_]);
    std::vector<MPI_Request> requests;
    const auto start_pieces = [&](auto start, Bytes& message, Rank peer) {
      for (std::size_t done = 0; done < message.size(); done += settings_.piece_bytes) {
        start(message.data() + done, piece_at(done, message.size()), MPI_BYTE, static_cast<int>(peer),
              static_cast<int>(done / settings_.piece_bytes % kTags), for_all_to_all_,
              &requests.emplace_back());
      }
    };
    for (Rank step = 1; step < size(); ++step) {
      const Rank from = (rank_ + size() - step) % size();
      received[from].resize(lengths_coming[from]);
      start_pieces(MPI_Irecv, received[from], from);
      start_pieces(MPI_Isend, messages[(rank_ + step) % size()], (rank_ + step) % size());
    }
    wait_for_all(requests);
    return received;
  }

  void reduce(std::span<std::int64_t> numbers, Reduction how) override {
    MPI_Op operation = MPI_SUM;
    if (how == Reduction::kLeast) operation = MPI_MIN;
    if (how == Reduction::kMost) operation = MPI_MAX;
    collective(MPI_Allreduce, MPI_Iallreduce, MPI_IN_PLACE, numbers.data(), static_cast<int>(numbers.size()),
               MPI_INT64_T, operation);
  }

 private:
  /// Messages that MPI may still be reading. They are let go together, which spares a call for each.
  struct Outgoing {
    /// MPI holds pointers into the elements, which a deque never moves.
    std::deque<Bytes> messages;
    std::vector<MPI_Request> requests;
    std::size_t bytes = 0;
  };
  struct Peer {
    int tag_to_send = 0;
    int tag_to_receive = 0;
    /// While a receive is posted. Only as much of it as messages have filled takes memory.
    std::unique_ptr<char[]> buffer;
    MPI_Request request = MPI_REQUEST_NULL;
    /// Of the message that try_receive() has begun.
    Bytes first_pieces;
  };

  static bool has_come(MPI_Request request) {
    int done = 0;
    MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  bool is_announced(Rank from) {
    int found = 0;
    MPI_Iprobe(static_cast<int>(from), peers_[from].tag_to_receive, world_, &found, MPI_STATUS_IGNORE);
    return found != 0;
  }

  [[nodiscard]] int piece_at(std::size_t done, std::size_t length) const {
    return static_cast<int>(std::min(settings_.piece_bytes, length - done));
  }

  /// It lies in a spare buffer.
  std::string_view next_piece(Rank from) {
    expect(from);
    Peer& peer = peers_[from];
    MPI_Status status;
    wait_for(peer.request, &status);
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    return {spare_buffers_.emplace_back(std::move(peer.buffer)).get(), static_cast<std::size_t>(count)};
  }

  /// On a communicator of its own, so that nothing meets the messages of a program around it.
  void join_world() {
    if (!settings_.while_joining) {
      MPI_Comm_dup(MPI_COMM_WORLD, &world_);
      return;
    }
    // MPI may write here at any time if the wait is abandoned.
    static MPI_Comm joined = MPI_COMM_NULL;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Comm_idup(MPI_COMM_WORLD, &joined, &request);
    for (const auto began = Clock::now(); !has_finished(request); pause_after(Clock::now() - began))
      settings_.while_joining();
    world_ = joined;
  }

  /// MPI's blocking calls would keep the core, which other ranks or threads may need.
  void collective(auto blocking, auto non_blocking, auto... arguments) {
    if (settings_.is_simulated) {
      const Spell waiting(stopwatch(), Activity::kWait);
      blocking(arguments..., world_);
      return;
    }
    MPI_Request request = MPI_REQUEST_NULL;
    non_blocking(arguments..., world_, &request);
    wait_for(request);
  }

  void wait_for(MPI_Request& request, MPI_Status* status = MPI_STATUS_IGNORE) {
    if (!settings_.is_simulated && has_finished(request, status)) return;
    const Spell waiting(stopwatch(), Activity::kWait);
    if (settings_.is_simulated) {
      MPI_Wait(&request, status);
      return;
    }
    for (const auto began = Clock::now(); !has_finished(request, status);) pause_after(Clock::now() - began);
  }

  void wait_for_all(std::span<MPI_Request> requests) {
    for (MPI_Request& request : requests) wait_for(request);
  }

  void release_sent() {
    int done = 0;
    MPI_Testall(static_cast<int>(older_.requests.size()), older_.requests.data(), &done, MPI_STATUSES_IGNORE);
    if (done == 0) return;
    older_.messages.clear();
    older_.requests.clear();
    older_.bytes = 0;
    std::swap(older_, newer_);
  }

  MpiSettings settings_;
  bool is_mpi_ours_ = !is_so(MPI_Initialized);
  Rank rank_ = 0;
  MPI_Comm world_ = MPI_COMM_NULL;
  MPI_Comm for_all_to_all_ = MPI_COMM_NULL;
  Outgoing older_;
  Outgoing newer_;
  /// The last message of several pieces.
  Bytes joined_;
  std::vector<Peer> peers_;
  std::vector<std::unique_ptr<char[]>> spare_buffers_;
};

}  // namespace

std::unique_ptr<Transport> start_mpi(MpiSettings settings) {
  return std::make_unique<MpiTransport>(std::move(settings));
}

bool is_mpi_finalised() {
  return is_so(MPI_Finalized);
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name(text.data(), std::strcspn(text.data(), ",\n"));
  std::ranges::replace(name, '\t', ' ');
  return name;
}

void abort_mpi() {
  MPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

}  // namespace oscillon
