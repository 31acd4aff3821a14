#include "drivers/ros2/topic.hpp"

#include <algorithm>

namespace device::ros2 {

const char* flaw_of_name(std::string_view name) {
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  if (name.size() > 247) {
    return "it is longer than 247 characters";
  }
  if (name.ends_with('/') || name.find("//") != std::string_view::npos) {
    return "it has an empty part";
  }
  char before = 0;
  for (const char letter : name) {
    const bool is_alpha = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
    if (!is_alpha && !is_digit(letter) && letter != '_' && letter != '/') {
      return "it may hold only letters, digits, _ and /";
    }
    if (before == '/' && is_digit(letter)) {
      return "no part of it may begin with a digit";
    }
    before = letter;
  }
  return nullptr;
}

bool looks_like_commands(std::string_view name) {
  const std::string last = "_" + std::string(name.substr(name.rfind('/') + 1)) + "_";
  const auto has = [&](const char* word) { return last.find(word) != std::string::npos; };
  return has("_cmd_") || has("_command_") || has("_commands_");
}

std::vector<std::string> to_words(const Topic& topic) {
  std::vector<std::string> words{topic.name,
                                 topic.type,
                                 topic.network.interface,
                                 std::to_string(topic.network.domain.value_or(0)),
                                 topic.reliable ? "reliable" : "best_effort",
                                 topic.transient_local ? "transient_local" : "volatile",
                                 std::to_string(topic.depth),
                                 topic.frame_id,
                                 topic.child_frame_id};
  for (const std::string& peer : topic.network.peers) {
    words.push_back("peer=" + peer);
  }
  for (const std::string& joint : topic.joints) {
    words.push_back("joint=" + joint);
  }
  for (const std::size_t length : topic.lengths) {
    words.push_back("part=" + std::to_string(length));
  }
  return words;
}

Topic from_words(const std::vector<std::string>& words) {
  Topic topic{.name = words.at(0),
              .type = words.at(1),
              .network = {words.at(2), {}, std::stoul(words.at(3))},
              .reliable = words.at(4) == "reliable",
              .transient_local = words.at(5) == "transient_local",
              .depth = std::stoi(words.at(6)),
              .frame_id = words.at(7),
              .child_frame_id = words.at(8),
              .joints = {},
              .lengths = {}};
  std::for_each(words.begin() + 9, words.end(), [&](const std::string& word) {
    const std::string value = word.substr(word.find('=') + 1);
    if (word.starts_with("peer=")) {
      topic.network.peers.push_back(value);
    } else if (word.starts_with("joint=")) {
      topic.joints.push_back(value);
    } else {
      topic.lengths.push_back(std::stoul(value));
    }
  });
  return topic;
}

}  // namespace device::ros2
