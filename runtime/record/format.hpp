// The names and limits of recording format 1. docs/recording-format.md describes it.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "runtime/read/fields.hpp"

namespace kinegraph::format {

inline constexpr int version = 1;
/// Raise it with any change to a `transfer` function, and keep reading the old one if you can.
inline constexpr std::uint32_t snapshot_layout = 1;

inline constexpr std::string_view library = "kinegraph";  // how the header's begins
inline constexpr std::string_view manifest_name = "kinegraph/run.json";
inline constexpr std::string_view file_prefix = "kinegraph/files/";

inline constexpr std::string_view event_schema = "kinegraph/msg/Event";
inline constexpr std::string_view events_topic = "/kinegraph/events";
inline constexpr std::string_view snapshots_topic = "/kinegraph/snapshots";
inline constexpr std::string_view signal_key = "signal";  // in a channel's metadata

inline constexpr std::size_t most_signals = 65'000;        // a channel's id has 16 bits
inline constexpr std::size_t instant_bytes = 128U << 20U;  // a sample of every signal
inline constexpr std::size_t snapshot_bytes = 128U << 20U;
inline constexpr std::size_t small_bytes = 1024;  // a signal that is recorded by default

/// A chunk covers no more of the run's time than this.
inline constexpr Time chunk_time = 500'000'000;

/// The kinds of event. The first twelve are Incident::Kind's, in its order.
inline constexpr auto incident_kinds = std::to_array<std::string_view>(
    {"warning", "fault", "trip", "arm", "disarm", "finished", "lag", "backlog", "skipped_job",
     "skipped_instants", "missed", "unheard"});
inline constexpr std::string_view instant = "instant";
inline constexpr std::string_view measured = "measured";
inline constexpr std::string_view tune = "tune";
inline constexpr std::string_view interim = "interim";
inline constexpr std::string_view arming = "arming";
inline constexpr std::string_view faulted = "faulted";
inline constexpr std::string_view snapshot = "snapshot";
inline constexpr std::string_view span = "span";
// These lie outside any span.
inline constexpr std::string_view gap_begins = "gap_begins";
inline constexpr std::string_view gap_ends = "gap_ends";
inline constexpr std::string_view late_fault = "late_fault";
inline constexpr std::string_view end = "end";

/// By the `index` of an arming event, which is Arming::State's number.
inline constexpr auto arming_states =
    std::to_array<std::string_view>({"disarmed", "armed", "tripped"});

}  // namespace kinegraph::format
