#include <catch2/catch.hpp>

#include <fmt/format.h>
#include <rapidcheck/catch.h>

#include "experiment/options/stored_options.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Catch::Contains;

Request request_of(std::initializer_list<std::pair<std::string, std::string>> arguments) {
  Request request;
  for (const auto& [name, text] : arguments) option_named(name).take(request, text);
  return request;
}

ModelOptions adopted(const Request& request, const std::string& json,
                     OptionGroup last = OptionGroup::kModel) {
  return adopt_options(request.model, request.given, json, "file", last);
}

}  // namespace

TEST_CASE("stored options are read back exactly") {
  rc::prop("whatever their values", [](std::uint64_t seed, std::uint32_t bits) {
    const double share = bits * 0x1p-32;
    const Request request = request_of({{"seed", fmt::to_string(seed)},
                                        {"colors", fmt::to_string(1 + bits % 65535)},
                                        {"spread", fmt::to_string(share)},
                                        {"cycle-ns", fmt::to_string(0.01 + share * 1e7)},
                                        {"delay", fmt::to_string(share * 1e-7)},
                                        {"ticks", "poisson"},
                                        {"mismatch", "gaussian"},
                                        {"jitter", fmt::to_string(share)},
                                        {"drift", fmt::to_string(share / 3)},
                                        {"coupling", fmt::to_string(share / 7)},
                                        {"keep-going", ""},
                                        {"param", "mode=partial"},
                                        {"param", "skip=" + fmt::to_string(share)},
                                        {"add", "5:a \"b\".cnf"}});
    const std::string json = to_json(request.model);
    const ModelOptions read = options_in(json, "file");
    RC_ASSERT(to_json(read) == json);
    RC_ASSERT(read.seed == seed);
    RC_ASSERT(read.oscillators.cycle == request.model.oscillators.cycle);
    RC_ASSERT(read.delay == request.model.delay);
    RC_ASSERT(to_json(adopted(request, json)) == json);
  });
}

TEST_CASE("stored options hold the given frequencies themselves") {
  const Request named = request_of({{"frequencies", "chip.txt"}});
  ModelOptions options = named.model;
  const std::vector<double> values{1.0 / 3, 2, 1e-5};
  options.oscillators.frequencies = std::make_shared<const std::vector<double>>(values);
  const std::string json = to_json(options);
  CHECK(*options_in(json, "file").oscillators.frequencies == values);
  CHECK(*adopted(named, json).oscillators.frequencies == values);
  CHECK_THROWS_WITH(adopted(request_of({{"frequencies", "other.txt"}}), json), Contains("holds those of"));
  CHECK_THROWS_WITH(adopted(named, "{}"), Contains("made without it"));
}

TEST_CASE("an option that a file lacks had its default") {
  CHECK(to_json(options_in("{}", "file")) == to_json({}));
  CHECK(adopted(request_of({{"loss", "0"}}), R"({"seed":5})").seed == 5);
  CHECK_THROWS_WITH(adopted(request_of({{"loss", "0.1"}}), R"({"seed":5})"), Contains("--loss contradicts"));
}

TEST_CASE("a compiled network fixes the layout alone, and a checkpoint all but the cycles") {
  const ModelOptions stored = request_of({{"tile-size", "8"}, {"seed", "2"}, {"cycles", "10"}}).model;
  const ModelOptions compiled =
      adopted(request_of({{"seed", "3"}}), to_json(stored, OptionGroup::kLayout), OptionGroup::kLayout);
  CHECK(compiled.tile_size == 8);
  CHECK(compiled.seed == 3);
  CHECK_FALSE(compiled.cycles);
  CHECK(adopted(request_of({{"cycles", "20"}}), to_json(stored)).cycles == 20);
  CHECK_THROWS_WITH(adopted(request_of({{"seed", "3"}}), to_json(stored)), Contains("was made with 2"));
}

TEST_CASE("stored options get the checks of typed ones") {
  const std::string json =
      GENERATE(R"({"tile_size":0})", R"({"loss":2})", R"({"seed":"7"})", R"({"keep_going":3})",
               R"({"param":{"skip":[]}})", R"({"coupling":1})",
               R"({"frequencies":{"file":"f","values":[0]}})", R"({"frequencies":"f"})", "[]", "{");
  CHECK_THROWS_WITH(options_in(json, "file"), "file: its options are damaged");
}

TEST_CASE("options of a later release are refused, not ignored") {
  const std::string json = GENERATE(R"({"wobble":0.1})", R"({"placement":"spiral"})");
  CHECK_THROWS_WITH(options_in(json, "file"), Contains("this version does not know"));
}

TEST_CASE("the help shows the defaults that a run takes") {
  CHECK_THAT(option_named("cycle-ns").full_help(), Catch::EndsWith(" [500]"));
  CHECK_THAT(option_named("ticks").full_help(), Catch::EndsWith(" [periodic]"));
  CHECK(option_named("threads").full_help() == option_named("threads").help);
}

}  // namespace oscillon
