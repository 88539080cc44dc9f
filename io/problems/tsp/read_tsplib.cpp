#include "io/problems/tsp/read_tsplib.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/text/encoding.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "problems/tsp/metrics.hpp"

namespace oscillon {
namespace {

/// Which entries of each row a matrix lists. In a symmetric one, a column is the row of the other triangle.
struct MatrixFormat {
  std::string_view name;
  bool lower;
  bool diagonal;
  bool upper;
};

constexpr std::array<MatrixFormat, 9> kFormats{{{"FULL_MATRIX", true, true, true},
                                                {"UPPER_ROW", false, false, true},
                                                {"LOWER_ROW", true, false, false},
                                                {"UPPER_DIAG_ROW", false, true, true},
                                                {"LOWER_DIAG_ROW", true, true, false},
                                                {"UPPER_COL", true, false, false},
                                                {"LOWER_COL", false, false, true},
                                                {"UPPER_DIAG_COL", true, true, false},
                                                {"LOWER_DIAG_COL", false, true, true}}};

constexpr std::string_view kOnlySymmetric = "the TSP network takes only symmetric distances";

bool line_has_colon(Scanner& in) {
  const std::string_view start = in.ahead().substr(0, 256);
  return start.substr(0, start.find_first_of("\r\n")).find(':') != std::string_view::npos;
}

class TsplibReader {
 public:
  TsplibReader(Scanner& in, const Warn& warn) : in_(in), warn_(warn) {
    in.treat_as_spaces(":=,;\"");
    in.spare_words_ending_in("_section");
  }

  Tsp read() && {
    // The scanner takes COMMENT lines for comments.
    while (in_.find_word() && !is_keyword(in_.word(), {"eof"})) read_entry();
    // An archive shows damage only at its end.
    for (; in_.find_word(); in_.skip_line()) {
      if (in_.at_number() || at_tsplib_header(in_))
        in_.fail("more data follows EOF; give one problem a file");
    }
    if (!seen_.contains(metric_ != nullptr ? "node_coord_section" : "edge_weight_section")) {
      throw UserError(in_.name(),
                      "this TSPLIB file has no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION to give "
                      "its distances: it may be cut short");
    }
    if (metric_ != nullptr) measure_distances();
    if (warn_) std::ranges::for_each(warnings_, warn_);
    choose_places();
    return std::move(tsp_);
  }

 private:
  void read_entry() {
    if (in_.at_number()) {
      in_.fail(
          fmt::format("expected a keyword, but found {}: a section lacks its name, or has more numbers "
                      "than DIMENSION and the format allow",
                      in_quotes(in_.word())));
    }
    const std::string key = lower_case(in_.word());
    const std::string quoted_key = in_quotes(in_.word());
    const bool is_section = key.ends_with("_section");
    if (!is_section && !is_keyword(key, {"type", "dimension", "edge_weight_type", "edge_weight_format",
                                         "node_coord_type"})) {
      if (!line_has_colon(in_) && !is_keyword(key, {"name", "display_data_type"}))
        in_.fail_expecting("a TSPLIB keyword");
      return in_.skip_line();
    }
    if (!seen_.insert(key).second) in_.fail(quoted_key + " comes twice");
    in_.skip_word();
    if (is_section) return read_section(key, quoted_key);
    in_.skip_spaces();
    read_setting(key);
    in_.skip_line();
  }

  void read_setting(const std::string& key) {
    if (key == "dimension") return read_dimension();
    if (key == "type") return read_type();
    if (key == "node_coord_type") {
      has_three_coordinates_ = is_keyword(in_.word(), {"threed_coords"});
    } else if (key == "edge_weight_type") {
      metric_ = find_named(all_metrics(), "EXPLICIT");
    } else {
      format_ = find_named(std::span<const MatrixFormat>(kFormats), "FUNCTION");
    }
  }

  void read_type() const {
    if (is_keyword(in_.word(), {"tsp", "stsp"})) return;
    if (is_keyword(in_.word(), {"atsp"}))
      in_.fail(fmt::format("this is an asymmetric TSP, but {}", kOnlySymmetric));
    if (is_keyword(in_.word(), {"tour"}))
      in_.fail("this is a TSPLIB tour; give the problem's file, and the tour with --init");
    in_.fail_expecting("TSP, the only TYPE of TSPLIB problem that can be solved");
  }

  void read_dimension() {
    const std::int64_t cities = in_.take_integer("the number of cities");
    if (in_.find_word_in_line() && in_.at_number()) in_.fail("DIMENSION must be one number, in plain digits");
    if (cities < 1) in_.fail("DIMENSION must be at least 1");
    if (cities > kMaxCities) {
      in_.fail(fmt::format("{} cities pass the limit of {}: the network has a node for each pair", cities,
                           kMaxCities));
    }
    tsp_.cities = static_cast<City>(cities);
  }

  /// The item that the word names, or null if the word is `other`.
  template <class Named>
  [[nodiscard]] const Named* find_named(std::span<const Named> items, std::string_view other) const {
    const std::string word = lower_case(in_.word());
    if (word == lower_case(other)) return nullptr;
    std::string names;
    for (const Named& item : items) {
      if (word == lower_case(item.name)) return &item;
      names += fmt::format("{}, ", item.name);
    }
    in_.fail_expecting(fmt::format("one of {}or {}", names, other));
  }

  void read_section(const std::string& key, const std::string& quoted_key) {
    if (key == "fixed_edges_section")
      in_.fail("the TSP network cannot keep the edges of a FIXED_EDGES_SECTION");
    if (key == "edge_data_section")
      in_.fail("the TSP network joins all cities, and takes no EDGE_DATA_SECTION");
    if (!is_keyword(key, {"node_coord_section", "display_data_section", "edge_weight_section"}))
      return skip_section(key, quoted_key);
    if (!seen_.contains("dimension") || !seen_.contains("edge_weight_type"))
      in_.fail("DIMENSION and EDGE_WEIGHT_TYPE must come before " + quoted_key);
    if (key == "node_coord_section") {
      coordinates_ = read_coordinates(metric_ != nullptr       ? metric_->dimensions
                                      : has_three_coordinates_ ? 3
                                                               : 2);
    } else if (key == "display_data_section") {
      display_ = read_coordinates(2);
    } else {
      read_matrix();
    }
  }

  void skip_section(const std::string& key, const std::string& quoted_key) {
    constexpr std::size_t kMostWarnings = 8;
    if (key != "tour_section" && warnings_.size() < kMostWarnings) {
      warnings_.push_back(fmt::format("{}:{}: {} is no section of a symmetric TSP, and is skipped",
                                      in_.name(), in_.line(), quoted_key));
    }
    while (in_.find_word() && in_.at_real()) in_.skip_line();
  }

  std::vector<Coordinates> read_coordinates(std::size_t dimensions) {
    std::vector<Coordinates> points(tsp_.cities);
    std::vector<bool> listed(tsp_.cities);
    for (City count = 0; count < tsp_.cities; ++count) {
      if (!in_.find_word() || !in_.at_number())
        in_.fail_expecting(fmt::format("city {} of the {} that DIMENSION promises", count + 1, tsp_.cities));
      const std::int64_t number = in_.take_integer("a city's number");
      if (number < 1 || number > tsp_.cities)
        in_.fail(fmt::format("city {} is out of range: cities run from 1 to {}", number, tsp_.cities));
      if (listed[number - 1]) in_.fail(fmt::format("city {} is listed twice", number));
      listed[number - 1] = true;
      for (std::size_t axis = 0; axis < dimensions; ++axis) points[number - 1][axis] = take_coordinate();
      refuse_cut_number();
      if (in_.find_word_in_line()) {
        in_.fail(fmt::format("city {} has more than {} coordinates; a comma cannot be part of a number",
                             number, dimensions));
      }
    }
    return points;
  }

  double take_coordinate() {
    constexpr std::string_view kWhat = "a coordinate";
    if (!in_.find_word_in_line()) in_.fail_expecting(kWhat);
    return in_.take_real(kWhat);
  }

  /// EOF is optional, so only what follows a number shows that it has all its digits.
  void refuse_cut_number() {
    if (in_.ahead().empty())
      in_.fail("the file ends in a number, which may be cut short; if it is whole, add a line with EOF");
  }

  void read_matrix() {
    if (metric_ != nullptr) in_.fail("an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT");
    if (format_ == nullptr)
      in_.fail("an EDGE_WEIGHT_FORMAT such as FULL_MATRIX must come before the weights");
    tsp_.distances.reserve(tsp_.pairs());
    for (City row = 0; row < tsp_.cities; ++row) {
      for (City column = 0; column < tsp_.cities; ++column) {
        if (column < row ? format_->lower : column == row ? format_->diagonal : format_->upper)
          read_weight(row, column);
      }
    }
    refuse_cut_number();
  }

  void read_weight(City row, City column) {
    if (!in_.find_word() || !in_.at_number())
      in_.fail_expecting(fmt::format("the distance between cities {} and {}", row + 1, column + 1));
    const std::int64_t weight = in_.take_integer("a distance, which is a whole number");
    if (row == column) return;
    if (weight < 0 || weight > kMaxDistance)
      in_.fail(
          fmt::format("the distance {} is out of range: distances run from 0 to {}", weight, kMaxDistance));
    const std::size_t pair = Tsp::pair_of(row, column);
    // Memory is touched only as the weights arrive, whatever DIMENSION promises.
    if (pair >= tsp_.distances.size()) tsp_.distances.resize(pair + 1);
    Distance& distance = tsp_.distances[pair];
    if (column < row && format_->upper && weight != distance) {
      refuse_cut_number();
      in_.fail(fmt::format("the matrix is asymmetric: from city {} to {} is {}, and back is {}; {}", row + 1,
                           column + 1, weight, distance, kOnlySymmetric));
    }
    distance = static_cast<Distance>(weight);
  }

  void measure_distances() {
    std::size_t vanished = 0;
    tsp_.distances.reserve(tsp_.pairs());
    for (City row = 0; row < tsp_.cities; ++row) {
      for (City column = 0; column < row; ++column) {
        const double distance = metric_->distance(coordinates_[row], coordinates_[column]);
        if (std::isnan(distance) || distance > kMaxDistance) {
          throw UserError(in_.name(),
                          fmt::format("the distance between cities {} and {} passes the limit of {}",
                                      column + 1, row + 1, kMaxDistance));
        }
        tsp_.distances.push_back(static_cast<Distance>(distance));
        if (tsp_.distances.back() == 0 && coordinates_[row] != coordinates_[column]) ++vanished;
      }
    }
    question_scale(vanished);
  }

  /// `vanished` counts the pairs of different places that have no distance. Large instances have a few.
  void question_scale(std::size_t vanished) {
    if (vanished == 0 ? tsp_.cities < 4 || std::ranges::max(tsp_.distances) != 1
                      : 10 * vanished < tsp_.cities)
      return;
    warnings_.push_back(fmt::format(
        "{}: TSPLIB's distances are whole numbers, and {} of the {} here round to {}; multiply the "
        "coordinates, as by 10^6",
        in_.name(), vanished == 0 ? "all" : std::to_string(vanished), tsp_.pairs(), vanished == 0 ? 1 : 0));
  }

  void choose_places() {
    const bool latitude_is_first = display_.empty() && metric_ != nullptr && metric_->name == "GEO";
    for (const Coordinates& point : display_.empty() ? coordinates_ : display_) {
      tsp_.places.push_back({point[latitude_is_first ? 1 : 0], point[latitude_is_first ? 0 : 1]});
    }
  }

  Scanner& in_;
  const Warn& warn_;
  /// They wait until the file is known to load.
  std::vector<std::string> warnings_;
  Tsp tsp_;
  /// Keywords, in lower case.
  std::set<std::string> seen_;
  /// Null for explicit weights.
  const Metric* metric_ = nullptr;
  const MatrixFormat* format_ = nullptr;
  bool has_three_coordinates_ = false;
  std::vector<Coordinates> coordinates_;
  std::vector<Coordinates> display_;
};

}  // namespace

bool at_tsplib_header(Scanner& in) {
  return line_has_colon(in) && is_keyword(in.word().substr(0, in.word().find(':')),
                                          {"name", "type", "dimension", "edge_weight_type",
                                           "edge_weight_format", "node_coord_type", "display_data_type"});
}

Tsp read_tsplib(Scanner& in, const Warn& warn) {
  return TsplibReader(in, warn).read();
}

}  // namespace oscillon
