#include "io/fabric/diagnosis.hpp"

#include <fmt/format.h>

#include <array>

#include "io/fabric/fabric_words.hpp"
#include "io/text/json.hpp"

namespace oscillon {
namespace {

constexpr double kMostLostInSilence = 0.01;
constexpr double kMostKeptBackInSilence = 0.1;
constexpr std::array kCauseWords{"rate", "credits", "bursts", "none"};

std::string cure_for(const Bottleneck& link, bool is_at_source) {
  const std::string more_credits =
      link.buffer_needed > 0 ? fmt::format("a buffer of {} in place of {} would let it send at its full rate",
                                           link.buffer_needed, link.settings.buffer)
                             : fmt::format("give it a larger buffer than {}", link.settings.buffer);
  if (link.cause == Bottleneck::Cause::kCredits) return "Its credits are the limit: " + more_credits;
  if (link.cause == Bottleneck::Cause::kRate) {
    return fmt::format(
        "Its rate of {} MHz is the limit: give it a higher rate_mhz, or send less, as a run does with a "
        "longer --cycle-ns",
        link.settings.rate_mhz);
  }
  return fmt::format(
      "It keeps up on average, but not with bursts: {}, or size the rates by the peak that --link-interval "
      "shows{}",
      is_at_source ? "set source_queue = 0 to let them wait" : "give the buffers more slots",
      link.buffer_needed > 0 ? ". It also lacks credits: " + more_credits : "");
}

}  // namespace

Json json_of(const Diagnosis& diagnosis) {
  Json json{{"most_drops", nullptr}, {"bottleneck", nullptr}};
  if (const auto& site = diagnosis.most_drops)
    json["most_drops"] = {{"at", site->station}, {"packets", site->packets}};
  if (const auto& link = diagnosis.bottleneck) {
    json["bottleneck"] = {{"from", link->from},
                          {"to", link->to},
                          {"level", link->level},
                          {"cause", word_for(kCauseWords, link->cause)},
                          {"utilization", link->utilization},
                          {"stall", link->stall},
                          {"buffer_needed", link->buffer_needed > 0 ? Json(link->buffer_needed) : Json()}};
  }
  return json;
}

std::string text_of(const Bottleneck& link) {
  return fmt::format(
      "the link from {} to {} (level {}), which sent for {:.0f}% of the time and waited for credits for "
      "{:.0f}%",
      link.from, link.to, link.level, 100 * link.utilization, 100 * link.stall);
}

std::optional<std::string> warning_of_drops(double share_lost, const Diagnosis& diagnosis) {
  if (share_lost <= kMostLostInSilence || !diagnosis.most_drops) return std::nullopt;
  const DropSite& site = *diagnosis.most_drops;
  const std::string text =
      fmt::format("full queues dropped {:.3g}% of the events, most of all at {} of {}", 100 * share_lost,
                  site.is_source_queue ? "the source queue" : "the buffers", site.station);
  if (!diagnosis.bottleneck) return text;
  return fmt::format("{}. They were held up by {}. {}", text, text_of(*diagnosis.bottleneck),
                     cure_for(*diagnosis.bottleneck, site.is_source_queue));
}

std::optional<std::string> warning_of_backlog(double share_kept_back, const Diagnosis& diagnosis) {
  const std::optional<Bottleneck>& link = diagnosis.bottleneck;
  if (share_kept_back <= kMostKeptBackInSilence || !link || !link->is_lasting()) return std::nullopt;
  return fmt::format("the fabric does not keep up: {:.3g}% of the events still wait in it, behind {}. {}",
                     100 * share_kept_back, text_of(*link), cure_for(*link, true));
}

std::optional<std::string> warning_of_drops(const FabricFigures& figures, std::uint64_t sent) {
  if (sent == 0) return std::nullopt;
  return warning_of_drops(static_cast<double>(figures.turned_away) / static_cast<double>(sent),
                          figures.diagnosis);
}

}  // namespace oscillon
