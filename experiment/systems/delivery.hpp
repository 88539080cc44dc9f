#pragma once

#include "experiment/systems/system.hpp"

// What the options do to events and ticks, for the systems that must adapt to that or refuse it.

namespace oscillon {

Flights flights_of(const ModelOptions& options, TileId tiles);

/// Roughly the chance that an event is lost; 0 only if none can be.
double chance_of_loss(const ModelOptions& options);

/// Roughly the chance that an event is lost or overtaken; 0 only if none can be.
double chance_of_mishap(const ModelOptions& options);

/// For a system whose nodes speak only on change, and so must repeat themselves where there are mishaps.
Parameter repeat_parameter();
/// The ticks from one repetition to the next, by that parameter; 0 for none.
std::uint16_t repeat_for(const ModelOptions& options);

/// Whether no event of a network of this size takes any time in the fabric, or can be lost there.
bool fabric_is_instant(const ModelOptions& options, std::uint64_t nodes);

/// Refuses ticks that cannot follow one clock. `subject` names the system in the message.
void require_clock(const std::string& subject, const ModelOptions& options);

/// Refuses a run unless nodes share a clock of so many phases, and events arrive within one of them.
void require_phases(const std::string& subject, std::uint32_t phases, const RunConditions& run);

}  // namespace oscillon
