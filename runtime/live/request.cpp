#include "runtime/live/request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "runtime/live/describe.hpp"
#include "runtime/live/thinning.hpp"

namespace kinegraph::live {
namespace {

/// Copying or printing a value recurses, so its depth is bounded before it is built.
bool is_too_deep(std::string_view text) {
  constexpr int deepest = 128;
  int depth = 0;
  bool in_text = false;
  for (std::size_t at = 0; at < text.size() && depth <= deepest; ++at) {
    const char letter = text[at];
    if (letter == '"') {
      in_text = !in_text;
    } else if (in_text) {
      at += letter == '\\' ? 1 : 0;
    } else if (letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ']' || letter == '}') {
      --depth;
    }
  }
  return depth > deepest;
}

}  // namespace

nlohmann::json parse_request(const std::string& text) {
  if (is_too_deep(text)) {
    throw std::invalid_argument("the request is nested too deep");
  }
  nlohmann::json request = nlohmann::json::parse(text.empty() ? "{}" : text, nullptr, false);
  if (!request.is_object()) {
    throw std::invalid_argument("a request must be one JSON object");
  }
  return request;
}

std::string viewer_of(const nlohmann::json& request) {
  std::string viewer = request.at("viewer");
  if (viewer.empty() || viewer.size() > 64) {
    throw std::invalid_argument(R"("viewer" must have 1 to 64 bytes)");
  }
  return viewer;
}

std::vector<std::string> names_in(const nlohmann::json& request, const char* key,
                                  std::size_t most) {
  const auto list = request.find(key);
  if (list == request.end()) {
    return {};
  }
  if (list->size() > most) {
    throw std::invalid_argument(fmt::format(R"("{}" may have at most {} items)", key, most));
  }
  auto names = list->get<std::vector<std::string>>();
  constexpr std::size_t longest = 4096;
  if (std::any_of(names.begin(), names.end(), [](auto& name) { return name.size() > longest; })) {
    throw std::invalid_argument(
        fmt::format(R"(each of "{}" may have at most {} bytes)", key, longest));
  }
  return names;
}

std::int64_t whole_in(const nlohmann::json& request, const char* key, std::int64_t otherwise) {
  const auto found = request.find(key);
  if (found == request.end()) {
    return otherwise;
  }
  // The library casts any number, which is undefined for one that does not fit.
  if (const auto number = found->get<double>(); number < 0 || number >= 0x1p63) {
    throw std::invalid_argument(fmt::format(R"("{}" is out of range)", key));
  }
  return found->get<std::int64_t>();
}

Time time_in(const nlohmann::json& request, const char* key) {
  constexpr double farthest = 2e9;
  return std::llround(std::clamp(request.at(key).get<double>(), -farthest, farthest) * 1e9);
}

Message json_reply(const nlohmann::json& body) { return {0, 200, "", to_text(body)}; }

Message bytes_reply(Time published, std::string bytes) {
  return {0, 200, fmt::format("{}", in_seconds(published)), std::move(bytes)};
}

Message answer_or_refuse(const std::function<Message()>& answer) {
  try {
    return answer();
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();  // It begins with "[json.exception.NAME] ".
    return failure(400, fmt::format("a malformed request:{}", what.substr(what.find(']') + 1)));
  } catch (const std::invalid_argument& error) {
    return failure(400, error.what());
  }
}

}  // namespace kinegraph::live
