#include "experiment/judge/seating.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "experiment/judge/directory.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

/// Keeps the messages small beside the network.
constexpr std::size_t kRowsInARound = 1U << 16;

/// Goes through pieces a round's worth at a time.
class ConstraintReader {
 public:
  ConstraintReader(const AssignmentKind& kind, Pieces pieces) : kind_(kind), pieces_(std::move(pieces)) {}

  /// Returns false, and appends none, once all are read.
  bool append_some(Constraints& constraints) {
    while (next_ == count_) {
      piece_ = pieces_ ? pieces_() : std::nullopt;
      if (!piece_) return false;
      next_ = 0;
      count_ = kind_.constraint_count(*piece_);
      is_plainly_unsatisfiable_ = is_plainly_unsatisfiable_ || kind_.is_plainly_unsatisfiable(*piece_);
    }
    const std::size_t first = std::exchange(next_, std::min(count_, next_ + kRowsInARound));
    kind_.list_constraints(piece_.value(), first, next_, constraints);
    return true;
  }

  [[nodiscard]] bool is_plainly_unsatisfiable() const { return is_plainly_unsatisfiable_; }

 private:
  const AssignmentKind& kind_;
  Pieces pieces_;
  std::optional<Problem> piece_;
  std::size_t next_ = 0;
  std::size_t count_ = 0;
  bool is_plainly_unsatisfiable_ = false;
};

class Usher {
 public:
  Usher(Transport& transport, Crew& crew, Brief brief)
      : transport_(transport), crew_(crew), brief_(std::move(brief)), seats_(brief_.own_variables.size()) {
    if (transport.size() * seats_.size() > 1)
      directory_.emplace(transport, brief_.own_variables, brief_.variables);
  }

  Seating seat() && {
    for_each_seat(
        [&](Seat& seat, unsigned thread) { open_ledger(seat, std::move(brief_.own_variables[thread])); });
    hand_out_holding(std::exchange(brief_.holding, {}));
    std::vector<bool> plainly_unsatisfiable;
    if (const auto* kind = dynamic_cast<const AssignmentKind*>(&brief_.kind)) {
      std::vector<Docket> dockets(seats_.size());
      for (std::size_t stage = 0; stage <= brief_.additions; ++stage)
        plainly_unsatisfiable.push_back(hand_out_constraints(*kind, stage, dockets));
      swear_in(*kind, std::move(dockets));
    }
    return {std::move(seats_), std::move(plainly_unsatisfiable)};
  }

 private:
  void for_each_seat(const std::function<void(Seat&, unsigned)>& work) {
    all_or_none(transport_, [&] {
      crew_.for_each(static_cast<unsigned>(seats_.size()),
                     [&](unsigned thread) { work(seats_[thread], thread); });
    });
  }

  void open_ledger(Seat& seat, IdIndex variables) const {
    std::vector<Value> values(variables.size());
    for (std::uint32_t index = 0; index < values.size(); ++index)
      values[index] = brief_.start_values(variables.id_at(index));
    seat.ledger = Ledger(std::move(variables), std::move(values));
  }

  std::vector<std::vector<Word>> send_notes(
      std::span<const NodeId> variables, const std::function<void(std::size_t, std::vector<Word>&)>& write) {
    if (directory_) return directory_->send_notes(variables, write);
    std::vector<std::vector<Word>> notes(1);
    for (std::size_t place = 0; place < variables.size(); ++place) write(place, notes.front());
    return notes;
  }

  void hand_out_holding(const Holding& holding) {
    const bool has_best = on_any_rank(transport_, !holding.best_values.empty());
    const std::int64_t most = reduced(transport_, std::ssize(holding.variables), Reduction::kMost);
    std::vector<std::vector<Value>> best_values;
    best_values.reserve(seats_.size());
    for (const Seat& seat : seats_) best_values.emplace_back(has_best ? seat.ledger.variables().size() : 0);
    for (std::size_t done = 0; std::cmp_less(done, most); done += kRowsInARound) {
      const auto rest = std::span(holding.variables).subspan(std::min(done, holding.variables.size()));
      const auto notes =
          send_notes(rest.first(std::min(rest.size(), kRowsInARound)), [&](std::size_t place, auto& words) {
            words.insert(words.end(), {rest[place], holding.values[done + place],
                                       has_best ? holding.best_values.at(done + place) : 0});
          });
      for (std::size_t thread = 0; thread < seats_.size(); ++thread) {
        Ledger& ledger = seats_[thread].ledger;
        for (auto note = notes[thread].begin(); note != notes[thread].end(); note += 3) {
          const std::uint32_t index = ledger.variables().index_of(note[0]);
          ledger.now().values.at(index) = note[1];
          if (has_best) best_values[thread][index] = note[2];
        }
      }
    }
    for (std::size_t thread = 0; thread < seats_.size(); ++thread)
      seats_[thread].ledger.mark(std::move(best_values[thread]));
  }

  /// Returns whether that stage is plainly unsatisfiable.
  bool hand_out_constraints(const AssignmentKind& kind, std::size_t stage, std::span<Docket> dockets) {
    std::optional<ConstraintReader> reader;
    all_or_none(transport_, [&] { reader.emplace(kind, brief_.pieces ? brief_.pieces(stage) : Pieces()); });
    for (bool has_more = true; on_any_rank(transport_, has_more);) {
      Constraints read;
      all_or_none(transport_,
                  [&] { has_more = reader->append_some(directory_ ? read : dockets[0].constraints); });
      if (directory_) send_to_owners(read, dockets);
    }
    for (Docket& docket : dockets) docket.ends.push_back(docket.constraints.size());
    return on_any_rank(transport_, reader.value().is_plainly_unsatisfiable());
  }

  void send_to_owners(const Constraints& constraints, std::span<Docket> dockets) {
    std::vector<NodeId> firsts;
    std::vector<std::uint32_t> rows;
    for (std::uint32_t row = 0; row < constraints.size(); ++row) {
      if (constraints[row].empty()) {
        dockets[0].constraints.end_row();
        continue;
      }
      firsts.push_back(constraints[row].front().variable);
      rows.push_back(row);
    }
    const auto notes = send_notes(firsts, [&](std::size_t place, std::vector<Word>& words) {
      words.push_back(static_cast<Word>(constraints[rows[place]].size()));
      for (const auto [variable, word] : constraints[rows[place]]) {
        words.push_back(variable);
        words.push_back(word);
      }
    });
    for_each_seat([&](Seat& /*seat*/, unsigned thread) {
      Constraints& own = dockets[thread].constraints;
      for (auto next = notes[thread].begin(); next != notes[thread].end(); own.end_row()) {
        for (Word terms = *next++; terms > 0; --terms, next += 2) own.items.push_back({next[0], next[1]});
      }
    });
  }

  void swear_in(const AssignmentKind& kind, std::vector<Docket> dockets) {
    if (!directory_) {
      seats_[0].juror = Juror(kind, std::move(dockets[0]), seats_[0].ledger.now().values);
      return;
    }
    std::vector<IdIndex> followed(seats_.size());
    for_each_seat([&](Seat& seat, unsigned thread) {
      followed[thread] = dockets[thread].renumber();
      seat.juror = Juror(kind, std::move(dockets[thread]), std::vector<Value>(followed[thread].size()));
    });
    std::vector<NodeId> variables;
    std::vector<Follower> followers;
    for (std::uint32_t thread = 0; thread < seats_.size(); ++thread) {
      for (std::uint32_t index = 0; index < followed[thread].size(); ++index) {
        variables.push_back(followed[thread].id_at(index));
        followers.push_back({static_cast<std::uint32_t>(transport_.rank() * seats_.size() + thread), index});
      }
    }
    const auto notes = send_notes(variables, [&](std::size_t place, std::vector<Word>& words) {
      words.insert(words.end(), {variables[place], followers[place].worker, followers[place].variable});
    });
    for_each_seat([&](Seat& seat, unsigned thread) {
      const IdIndex& own = seat.ledger.variables();
      seat.followers = Jagged<Follower>::grouped(own.size(), [&](auto add) {
        for (auto note = notes[thread].begin(); note != notes[thread].end(); note += 3)
          add(own.index_of(note[0]), Follower{note[1], note[2]});
      });
    });
  }

  Transport& transport_;
  Crew& crew_;
  Brief brief_;
  std::vector<Seat> seats_;
  /// A lone worker needs none.
  std::optional<Directory> directory_;
};

}  // namespace

Seating seat_workers(Transport& transport, Crew& crew, Brief brief) {
  return Usher(transport, crew, std::move(brief)).seat();
}

}  // namespace oscillon
