#include "tests/endurance/footprint.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <span>
#include <thread>

namespace kgtest {
namespace {

/// None if the process has just gone.
std::vector<std::filesystem::path> entries_of(const std::string& folder) {
  std::vector<std::filesystem::path> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator at(folder, error); !error && at != end(at);
       at.increment(error)) {
    entries.push_back(at->path());
  }
  return entries;
}

void sample_process(pid_t pid, std::map<pid_t, Footprint>& all) {
  std::ifstream status(fmt::format("/proc/{}/status", pid));
  Footprint::Sample sample{.files = std::ssize(entries_of(fmt::format("/proc/{}/fd", pid)))};
  std::string name;
  for (std::string word; status >> word;) {
    if (word == "Name:") {
      status >> name;
    } else if (word == "RssAnon:" || word == "RssShmem:" || word == "VmSwap:") {
      std::int64_t kib = 0;
      status >> kib;
      sample.kib += kib;
    }
  }
  if (sample.kib > 0) {
    all[pid].name = name;
    all[pid].samples.push_back(sample);
  }
}

/// By each process's parent, since not every kernel lists children.
std::vector<pid_t> family_of(pid_t root) {
  std::multimap<pid_t, pid_t> children;
  for (const std::filesystem::path& entry : entries_of("/proc")) {
    std::string line;
    if (std::getline(std::ifstream(entry / "stat"), line) && line.find(") ") != std::string::npos) {
      if (entry.filename() == line.substr(0, line.find(' '))) {
        children.emplace(std::stoi(line.substr(line.rfind(')') + 3)), std::stoi(line));
      }
    }
  }
  std::vector<pid_t> family{root};
  for (std::size_t i = 0; i < family.size(); ++i) {
    for (auto [at, last] = children.equal_range(family[i]); at != last; ++at) {
      family.push_back(at->second);
    }
  }
  return family;
}

bool has_ended(pid_t child) {
  siginfo_t info{};
  return waitid(P_PID, child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

}  // namespace

std::int64_t Footprint::in_fifth(std::size_t fifth, std::int64_t Sample::*what) const {
  std::vector<std::int64_t> values;
  const std::size_t count = samples.size() / 5;
  for (const Sample& sample : std::span(samples).subspan(fifth * count, count)) {
    values.push_back(sample.*what);
  }
  std::sort(values.begin(), values.end());
  return values.at(count / 2);
}

std::int64_t Footprint::peak_kib() const {
  return std::max_element(samples.begin(), samples.end(),
                          [](const Sample& a, const Sample& b) { return a.kib < b.kib; })
      ->kib;
}

std::map<pid_t, Footprint> follow_footprints(pid_t root) {
  std::map<pid_t, Footprint> all;
  std::vector<pid_t> family;
  for (int round = 0; !has_ended(root); ++round) {
    if (round % 20 == 0) {
      family = family_of(root);
    }
    for (const pid_t pid : family) {
      sample_process(pid, all);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return all;
}

}  // namespace kgtest
