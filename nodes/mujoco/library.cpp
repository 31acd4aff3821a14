#include "nodes/mujoco/library.hpp"

#include <pthread.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace physics {
namespace {

thread_local int catchers = 0;

// Those of a program that embeds kinegraph and uses MuJoCo itself.
void (*outer_error)(const char*) = nullptr;
void (*outer_warning)(const char*) = nullptr;

// The compiler finds the ranges of muscles on threads of its own, where nothing would catch.
std::atomic<bool> compiling = false;
std::mutex worker_mutex;
std::string worker_error;

void on_error(const char* message) {
  if (catchers > 0) {
    throw std::runtime_error(std::string("MuJoCo: ") + message);
  }
  if (compiling) {
    {
      const std::lock_guard lock(worker_mutex);
      worker_error = message;
    }
    pthread_exit(nullptr);
  }
  if (outer_error == nullptr) {
    std::fprintf(stderr, "MuJoCo: %s\n", message);
    std::abort();
  }
  outer_error(message);
}

void on_warning(const char* message) {
  if (catchers == 0 && !compiling && outer_warning != nullptr) {
    outer_warning(message);
  }
}

std::string on_one_line(const std::string& text) {
  std::istringstream lines(text);
  std::string joined;
  for (std::string line; std::getline(lines >> std::ws, line);) {
    line.erase(line.find_last_not_of(" \r") + 1);
    if (!joined.empty()) {
      joined += joined.ends_with(':') || joined.ends_with('.') ? " " : "; ";
    }
    joined += line;
  }
  return joined;
}

}  // namespace

Catching::Catching() {
  static std::once_flag once;
  std::call_once(once, [] {
    outer_error = std::exchange(mju_user_error, on_error);
    outer_warning = std::exchange(mju_user_warning, on_warning);
  });
  ++catchers;
}

Catching::~Catching() { --catchers; }

Compiled compile(const std::string& path) {
  static std::mutex one_at_a_time;
  const std::lock_guard turn(one_at_a_time);
  const Catching catching;
  Compiled compiled;
  compiling = true;
  try {
    std::array<char, 2000> message{};
    compiled.model.reset(mj_loadXML(path.c_str(), nullptr, message.data(), message.size()));
    compiled.message = on_one_line(message.data());
    mj_freeLastXML();
  } catch (const std::exception& error) {
    compiled = {nullptr, error.what()};
  }
  compiling = false;
  const std::lock_guard lock(worker_mutex);
  if (!worker_error.empty()) {
    compiled = {nullptr, std::exchange(worker_error, {})};
  }
  return compiled;
}

}  // namespace physics
