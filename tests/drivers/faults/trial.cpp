#include "tests/drivers/faults/trial.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "tests/drivers/faults/wiretap.hpp"
#include "tests/support/hex.hpp"

namespace faults {
namespace {

using Kind = Fault::Kind;
using device::millisecond;

constexpr std::array<Fault, 16> table{{
    {"normal end", Kind::within, "end", 0, 0, ""},
    {"Ctrl-C", Kind::signal, "none", SIGINT, 0, ""},
    {"SIGTERM", Kind::signal, "none", SIGTERM, 0, ""},
    {"SIGHUP", Kind::signal, "none", SIGHUP, 0, ""},
    {"exception", Kind::within, "throw", 0, 3, "sabotage"},
    {"stale command", Kind::within, "stale", 0, 3, "older than its max_age"},
    {"NaN command", Kind::within, "nan", 0, 3, "not finite"},
    {"silent sensor", Kind::within, "silence", 0, 3, "older than its max_age"},
    {"segfault", Kind::within, "segfault", 0, -SIGSEGV, "the runtime has died"},
    {"SIGKILL", Kind::signal, "none", SIGKILL, -SIGKILL, "the runtime has died"},
    {"SIGSTOP", Kind::signal, "none", SIGSTOP, 3, "the guardian sent the safe commands"},
    {"a node hangs", Kind::within, "hang", 0, -SIGKILL, "the runtime hangs"},
    {"guardian killed", Kind::guardian, "none", SIGKILL, 3, "the guardian has died"},
    {"unplugged", Kind::unplugged, "none", 0, 0, "it was unplugged"},
    {"line noise", Kind::noise, "none", 0, 0, ""},
    {"mute device", Kind::mute, "none", 0, 3, "trip: "},
}};

std::string rig_graph(const Subject& subject) {
  return R"({"kinegraph": 1, "rate": 2000, "params": {"port": "emulated"}, "nodes": {"device": )" +
         subject.emulator + "}}";
}

std::string hardware_graph(const Subject& subject) {
  return fmt::format(R"({{"kinegraph": 1, "rate": 100, "until": "command.over",
      "params": {{"port": "tapped", "max_age": "30 ms", "deed": "none"}},
      "nodes": {{
        "wish": {{"type": "source.constant", "params": {{"value": {}}}}},
        "command": {{"type": "test.saboteur", "params": {{"deed": "$deed"}},
                     "inputs": {{"in": "wish.out"}}}},
        "reader": {{"type": "math.abs",
                    "inputs": {{"in": {{"from": "command.sensor", "max_age": "$max_age"}}}}}},
        "device": {}}},
      "outputs": {{"health": "device.health"}}}})",
                     subject.value, subject.device);
}

class Trial {
 public:
  Trial(const Subject& subject, const Fault& fault, const kgtest::Desk& desk,
        const kgtest::Words& arguments)
      : fault_(fault),
        command_(kgtest::from_hex(subject.command)),
        safe_(kgtest::from_hex(subject.safe)),
        tap_(desk.path("tapped"), device::open_serial(desk.path("emulated"), subject.framing)),
        run_(kgtest::kinegraph_with(arguments), desk.path()) {}

  Result carry_out() {
    try {
      await("commands", [&] { return commands_flow(0); });
      guardian_ = child_of(run_.pid());
      inject();
      if (fault_.kind != Kind::noise) {
        measure();
      }
      conclude();
    } catch (const std::runtime_error& error) {
      result_.trouble = error.what() + ('\n' + run_.err());
    }
    return result_;
  }

 private:
  void await(const char* what, const std::function<bool()>& condition) {
    if (!tap_.pass_until(condition)) {
      throw std::runtime_error(std::string("waited in vain for ") + what);
    }
  }
  bool has_sent(const std::string& bytes, std::size_t from) const {
    return tap_.sent().find(bytes, from) != std::string::npos;
  }
  bool commands_flow(std::size_t from) const {
    const std::size_t first = tap_.sent().find(command_, from);
    return first != std::string::npos &&
           tap_.time_of(tap_.sent().rfind(command_)) - tap_.time_of(first) > 25 * millisecond;
  }
  bool says(const char* text) const { return kgtest::contains(run_.err(), text); }

  void inject() {
    // Not in step with the tick, so that the times spread as they would.
    tap_.pass_for(device::now() / 1000 % 10 * millisecond);
    if (fault_.kind == Kind::unplugged) {
      tap_.unplug();
      await("the trip", [&] { return says("trip: "); });
      tap_.plug_in();
    }
    mark_ = tap_.sent().size();
    start_ = device::now();
    tap_.mute = fault_.kind == Kind::mute;
    tap_.noisy = fault_.kind == Kind::noise;
    if (fault_.kind == Kind::within || fault_.kind == Kind::signal) {
      run_.signal(fault_.kind == Kind::within ? SIGUSR1 : fault_.signal);
    } else if (fault_.kind == Kind::guardian && guardian_ > 0) {
      kill(guardian_, fault_.signal);
    }
  }

  void measure() {
    if (safe_.empty()) {
      await("the cause",
            [&] { return says(fault_.signal == SIGSTOP ? "guardian: " : fault_.says); });
      await("the commands to stop",
            [&] { return device::now() - last_command() > 300 * millisecond; });
      safe_from_ = tap_.sent().size();
      result_.time_to_safe = 1e-9 * static_cast<double>(std::max(last_command(), start_) - start_);
    } else {
      await("the safe command", [&] { return has_sent(safe_, mark_); });
      safe_from_ = tap_.sent().find(safe_, mark_);
      result_.time_to_safe = 1e-9 * static_cast<double>(tap_.time_of(safe_from_) - start_);
    }
  }

  device::Instant last_command() const { return tap_.time_of(tap_.sent().rfind(command_)); }

  void conclude() {
    await("the cause", [&] { return fault_.signal == SIGSTOP || says(fault_.says); });
    if (fault_.signal == SIGSTOP) {
      await("the guardian", [&] { return says("guardian: "); });
      run_.signal(SIGCONT);
      await("the trip", [&] { return says(fault_.says); });
    }
    tap_.pass_for((fault_.kind == Kind::noise ? 250 : 30) * millisecond);
    tap_.noisy = false;
    if (fault_.kind == Kind::unplugged) {
      tap_.pass_for(200 * millisecond);
      result_.moved_after_safe = has_sent(command_, mark_);
      safe_from_ = std::string::npos;
      result_.resumes = tap_.pass_until([&] {
        run_.signal(SIGUSR2);
        return commands_flow(mark_);
      });
    }
    run_.signal(std::string_view(fault_.deed) == "hang" ? SIGKILL : SIGINT);
    await("the run to end", [&] { return !is_running(run_.pid()); });
    result_.guardian_left =
        guardian_ > 0 && tap_.pass_until([&] { return !is_running(guardian_); });
    tap_.pass_for(5 * millisecond);
    result_.finished = run_.wait();
    result_.moved_after_safe = result_.moved_after_safe || has_sent(command_, safe_from_);
    result_.ends_safe = tap_.sent().ends_with(safe_);
  }

  const Fault& fault_;
  std::string command_;
  std::string safe_;
  Wiretap tap_;
  kgtest::Process run_;
  pid_t guardian_ = 0;
  std::size_t mark_ = 0;  // into what was sent, at the fault
  std::size_t safe_from_ = std::string::npos;
  device::Instant start_ = 0;
  Result result_;
};

}  // namespace

std::span<const Fault> all_faults() { return table; }

Bench::Bench(Subject subject, bool patient)
    : subject_(std::move(subject)),
      patient_(patient),
      rig_(kgtest::kinegraph_with(
               {"run", desk.write("rig.json", rig_graph(subject_)), "--spin=1us", "--no-lock"}),
           desk.path()) {
  desk.write("hardware.json", hardware_graph(subject_));
  kgtest::eventually(
      [&] { return access(desk.path("emulated").c_str(), F_OK) == 0 || !is_running(rig_.pid()); });
  if (!is_running(rig_.pid())) {
    throw std::runtime_error("the rig has ended: " + rig_.err());
  }
}

Result Bench::run(const Fault& fault) const {
  const std::string deed = fault.deed;
  kgtest::Words arguments{"run",         "hardware.json",     "--arm", "--record=run.mcap",
                          "--overwrite", "--set=deed=" + deed};
  if (patient_) {
    const bool ages = deed == "stale" || deed == "silence";
    const bool hangs = deed == "hang" || fault.signal == SIGSTOP;
    arguments.insert(arguments.end(), {ages ? "--set=max_age=400ms" : "--set=max_age=30s",
                                       hangs ? "--hang-after=400ms" : "--hang-after=30s"});
  }
  return Trial(subject_, fault, desk, arguments).carry_out();
}

pid_t child_of(pid_t parent) {
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    std::string line;
    std::getline(std::ifstream(entry.path() / "stat"), line);
    const std::size_t name_end = line.rfind(") ");
    if (name_end != std::string::npos && std::stoi(line.substr(name_end + 4)) == parent) {
      return std::stoi(line);
    }
  }
  return 0;
}

bool is_running(pid_t process) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
  return !line.empty() && !kgtest::contains(line, ") Z ");
}

}  // namespace faults
