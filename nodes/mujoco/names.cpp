#include "nodes/mujoco/names.hpp"

#include <algorithm>
#include <set>

namespace physics {
namespace {

constexpr std::size_t longest_name = 200;
constexpr int most_listed = 20;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string made_valid(std::string name) {
  name.resize(std::min(name.size(), longest_name));
  const auto is_foreign = [](char c) {
    return !is_digit(c) && !(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z');
  };
  std::replace_if(name.begin(), name.end(), is_foreign, '_');
  return name.empty() || is_digit(name[0]) ? "_" + name : name;
}

}  // namespace

std::string name_of(const mjModel& model, mjtObj kind, int index) {
  const char* name = mj_id2name(&model, kind, index);
  return name != nullptr ? name : "";
}

std::vector<std::string> port_names(const mjModel& model, mjtObj kind, int count,
                                    const std::string& word, const std::vector<std::string>& own) {
  std::vector<std::string> names(count + own.size());
  std::set<std::string> taken;
  for (int i = 0; i < count; ++i) {
    const std::string name = name_of(model, kind, i);
    if (name == made_valid(name) && taken.insert(name).second) {
      names[i] = name;
    }
  }
  const auto claim = [&](const std::string& wish) {
    std::string name = wish;
    for (int copy = 2; !taken.insert(name).second; ++copy) {
      name = wish + "_" + std::to_string(copy);
    }
    return name;
  };
  std::transform(own.begin(), own.end(), names.begin() + count, claim);
  for (int i = 0; i < count; ++i) {
    if (names[i].empty()) {
      const std::string name = name_of(model, kind, i);
      names[i] = claim(name.empty() ? word + "_" + std::to_string(i) : made_valid(name));
    }
  }
  return names;
}

std::string no_such(const mjModel& model, mjtObj kind, int count, const std::string& word,
                    const std::string& name) {
  std::string known;
  int named = 0;
  for (int i = 0; i < count; ++i) {
    if (const std::string other = name_of(model, kind, i);
        !other.empty() && ++named <= most_listed) {
      known += (named == 1 ? "; it has \"" : ", \"") + other + '"';
    }
  }
  if (named > most_listed) {
    known += " and " + std::to_string(named - most_listed) + " more";
  }
  return "the model has no " + word + " \"" + name + '"' + known;
}

}  // namespace physics
