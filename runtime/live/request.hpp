// Reads what viewers ask. Each function throws std::invalid_argument with words for the user.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "runtime/live/channel.hpp"
#include "runtime/read/fields.hpp"

namespace kinegraph::live {

inline constexpr std::size_t most_series_asked = 256;
inline constexpr std::size_t most_values_asked = 4096;
inline constexpr std::size_t most_numbers_asked = std::size_t{1} << 17U;  // in those values

/// One JSON object, not nested too deep. No text at all is an empty one.
nlohmann::json parse_request(const std::string& text);

std::string viewer_of(const nlohmann::json& request);
/// A list of texts; none if the key is missing.
std::vector<std::string> names_in(const nlohmann::json& request, const char* key, std::size_t most);
/// From 0 up; `otherwise` if the key is missing.
std::int64_t whole_in(const nlohmann::json& request, const char* key, std::int64_t otherwise);
/// Seconds to the nearest nanosecond.
Time time_in(const nlohmann::json& request, const char* key);

Message json_reply(const nlohmann::json& body);
/// A sample's bytes, with its time as the head.
Message bytes_reply(Time published, std::string bytes);

/// What `answer` gives, or status 400 if it finds the request malformed.
Message answer_or_refuse(const std::function<Message()>& answer);

}  // namespace kinegraph::live
