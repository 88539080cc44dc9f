#pragma once

#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace oscillon {

/// A sum of doubles that loses no digit on the way, by Shewchuk's expansions.
class ExactSum {
 public:
  void add(double term) {
    std::size_t kept = 0;
    for (double part : parts_) {
      if (std::abs(term) < std::abs(part)) std::swap(term, part);
      const double sum = term + part;
      if (const double lost = part - (sum - term); lost != 0) parts_[kept++] = lost;
      term = sum;
    }
    parts_.resize(kept);
    parts_.push_back(term);
  }

  [[nodiscard]] double rounded() const {
    return static_cast<double>(std::accumulate(parts_.begin(), parts_.end(), 0.0L));
  }

 private:
  /// They rise in size, and share no binary place.
  std::vector<double> parts_;
};

}  // namespace oscillon
