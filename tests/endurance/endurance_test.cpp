// Long runs of the real command. docs/endurance.md has the method and the figures.
#include <sys/stat.h>

#include <fstream>
#include <future>

#include "tests/endurance/census.hpp"
#include "tests/endurance/footprint.hpp"
#include "tests/endurance/load.hpp"
#include "tests/tools/inspector/viewer.hpp"

namespace {

constexpr std::int64_t second = 1000 * ms;
constexpr std::int64_t most_growth = 256;  // KiB

int setting(const char* name, int otherwise) {
  const char* const text = std::getenv(name);
  if (text == nullptr) {
    return otherwise;
  }
  const std::string_view digits = text;
  if (digits.empty() || digits.size() > 9 ||
      digits.find_first_not_of("0123456789") != std::string_view::npos) {
    FAIL(fmt::format("{} must be a whole number, not '{}'", name, digits));
  }
  return std::stoi(text);
}

std::int64_t in_ns(const Json& seconds) { return std::llround(seconds.get<double>() * 1e9); }

void check_flat(const std::map<pid_t, Footprint>& footprints, std::size_t processes,
                bool is_warm = true) {
  CHECK(footprints.size() == processes);
  for (const auto& [pid, footprint] : footprints) {
    INFO("process ", footprint.name);
    REQUIRE_MESSAGE(footprint.samples.size() >= 5, "it was too short to judge its memory");
    const auto kib = &Footprint::Sample::kib;
    const auto files = &Footprint::Sample::files;
    fmt::print("  {:16} KiB by fifths:", footprint.name);
    for (std::size_t fifth = 0; fifth < 5; ++fifth) {
      fmt::print(" {}", footprint.in_fifth(fifth, kib));
    }
    fmt::print(", at most {}; {} open files, then {}\n", footprint.peak_kib(),
               footprint.in_fifth(1, files), footprint.in_fifth(4, files));
    if (is_warm) {
      CHECK(footprint.in_fifth(4, kib) - footprint.in_fifth(1, kib) <= most_growth);
    }
    // The file of the chunk index is opened late, and a viewer's connection comes and goes.
    CHECK(footprint.in_fifth(4, files) - footprint.in_fifth(1, files) <= 2);
  }
}

Json summary_of(Process& process) {
  const Finished finished = process.wait();
  INFO(finished.err, finished.out);
  CHECK(finished.status == 0);
  return Json::parse(finished.out);
}

std::vector<Stretch> gaps_of(const Json& run) {
  std::vector<Stretch> gaps;
  for (const Json& gap : run["recording"]["gaps"]) {
    gaps.push_back({in_ns(gap["from"]), in_ns(gap["to"])});
  }
  return gaps;
}

/// What the file lacks must be just what the run has owned up to.
Census check_samples(const std::string& path, const Json& run,
                     const std::map<std::string, Schedule>& schedules) {
  Census census = take_census(path, schedules, gaps_of(run), in_ns(run["time"]));
  TopicCount all;
  for (const auto& [topic, schedule] : schedules) {
    const TopicCount& count = census.topics.at(topic);
    CAPTURE(topic);
    CHECK(count.samples > 0);
    CHECK(count.first < second);  // A node waits for its devices' first readings.
    // While the tick catches up, an actuator is stepped only with the newest command.
    const int excused =
        topic.starts_with("/motors/") ? run["counts"].value("motors.outdated_commands", 0) : 0;
    CHECK(count.lost_elsewhere <= excused);
    CHECK(count.misplaced == 0);
    all.samples += count.samples;
    all.lost_in_gaps += count.lost_in_gaps;
    all.lost_elsewhere += std::max<std::int64_t>(count.lost_elsewhere - excused, 0);
  }
  CHECK(census.messages == run["recording"]["messages"]);
  CHECK(census.indexed_chunks == census.chunks);
  fmt::print(
      "  file: {} bytes, {} chunks, {} messages; {} held to a schedule, {} lost in {} reported "
      "gaps, {} unreported\n",
      run["recording"]["bytes"].dump(), census.chunks, census.messages, all.samples,
      all.lost_in_gaps, gaps_of(run).size(), all.lost_elsewhere);
  return census;
}

/// Every stretch between the gaps, and the last must end on the run's own hash.
void check_replay(const Room& room, const Json& run, const Words& more = {}) {
  Words arguments{"replay", "run.mcap", "--json"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  Json replay = summary_of(*room.start(arguments));
  const Json gaps = replay["gaps"];
  CHECK(gaps.size() == (more.empty() ? gaps_of(run).size() : 0));
  for (const Json& gap : gaps) {
    CHECK(replay["identical"] == true);
    replay = summary_of(
        *room.start({"replay", "run.mcap", "--json", "--from", gap["resume_from"].dump()}));
  }
  CHECK(replay["identical"] == true);
  CHECK(replay["complete"] == true);
  CHECK(replay["hash"] == run["hash"]);
  fmt::print("  replay from {} s: identical {}, {} samples, {:.1f} s\n", replay["from"].dump(),
             replay["identical"].dump(), replay["samples"].dump(),
             replay["timing"]["wall"].get<double>());
}

std::map<std::string, Schedule> rehearsal_schedules() {
  std::map<std::string, Schedule> schedules{{"/motors/health", {250, second}}};
  for (const char* topic : {"/pad/health", "/pad/stick", "/pad/pressed"}) {
    schedules[topic] = {100, second};
  }
  for (const char* topic :
       {"/camera/health", "/origin/out", "/weight/out", "/travel/out", "/encoders/out",
        "/controller/estimator/estimate", "/controller/planning/planner/plan",
        "/controller/flatness/desired", "/controller/feedback/force", "/monitor/tracking_error",
        "/net_force/out", "/acceleration/out", "/speed/out", "/shaft_speed/out"}) {
    schedules[topic] = {1000, second};
  }
  return schedules;
}

/// A reading may be missing only if its device's counts say so.
void check_device(const Census& census, const Json& run, const std::string& node,
                  const std::string& output, std::int64_t period) {
  const TopicCount& count = census.topics.at(fmt::format("/{}/{}", node, output));
  const std::int64_t sent = (in_ns(run["time"]) - count.first) / period;
  std::int64_t reported = 0;
  for (const char* name :
       {"lost_samples", "samples_skipped", "skipped_cycles", "outdated_commands"}) {
    reported += run["counts"].value(fmt::format("{}.{}", node, name), 0);
  }
  for (const Stretch& gap : gaps_of(run)) {
    reported += (gap.to - gap.from) / period + 1;
  }
  fmt::print("  {}.{}: {} readings of {} due, {} reported lost\n", node, output, count.samples,
             sent, reported);
  CAPTURE(node);
  CHECK(count.first < second);
  CHECK(count.samples + reported >= sent - 1);  // The last may be on its way.
}

struct Watched {
  std::int64_t frames = 0;
  std::int64_t samples = 0;  // of one signal at 1 kHz
  std::int64_t first = -1;
  std::int64_t last = -1;
  std::int64_t in_gaps = 0;  // at most
  std::int64_t tunings = 0;
  std::string last_tuning;
};

/// Plots as the page does, and tunes a gain. Other viewers come, look at a signal, and go.
Watched watch(const Viewer& viewer, std::int64_t until) {
  Watched seen;
  Json request{{"viewer", "steady"},
               {"series", {"weight.out.1", "payload.0", "payload.1", "speed.0", "camera.swing"}},
               {"values", {"controller.estimator.estimate", "motors.health"}},
               {"cursor", 0}};
  for (Json frame; frame.is_null() || frame["ended"].is_null(); ++seen.frames) {
    frame = viewer.call("/api/live/frame", request);
    request["cursor"] = frame["cursor"];
    const Json& series = frame["series"][0];
    seen.samples += series["count"].get<std::int64_t>();
    if (!series["times"].empty()) {
      seen.first = seen.first < 0 ? in_ns(series["times"].front()) : seen.first;
      seen.last = in_ns(series["times"].back());
    }
    for (const Json& gap : series["gaps"]) {
      seen.in_gaps += (in_ns(gap[1]) - in_ns(gap[0])) / ms + 1;
    }
    if (in_ns(frame["time"]) < until && seen.frames % 3 == 0) {
      const double gain = 196 + static_cast<double>(++seen.tunings % 64) / 8;
      viewer.call("/api/tune", {{"key", "controller.feedback.cable_kp"}, {"value", gain}});
      seen.last_tuning = fmt::format(R"(["controller.feedback.cable_kp={}"])", Json(gain).dump());
    }
    if (in_ns(frame["time"]) < until && seen.frames % 30 == 1) {
      viewer.call("/api/graph");
      viewer.call("/api/live/frame", {{"viewer", fmt::format("visitor {}", seen.frames)},
                                      {"series", {"encoders.out.0"}},
                                      {"cursor", 0}});
    }
  }
  return seen;
}

}  // namespace

TEST_CASE("a day of simulated time") {
  const int seconds = setting("KINEGRAPH_ENDURANCE_SIMULATED", 86'400);
  fmt::print("{} s of simulated time\n", seconds);
  const Room room;
  const auto running =
      room.start({"run", source_path("tests/endurance/day.json"), "--for", std::to_string(seconds),
                  "--record", "run.mcap", "--record-signals", "none", "--json"});
  check_flat(follow_footprints(running->pid()), 1);
  const Json run = summary_of(*running);
  fmt::print("  {} instants in {:.1f} s\n", run["instants"].dump(),
             run["timing"]["wall"].get<double>());
  CHECK(run["time"] == seconds);
  CHECK(gaps_of(run).empty());
  const std::map<std::string, Schedule> schedules{{"/stick/stick", {100, second}},
                                                  {"/video/out", {2997, 100 * second}},
                                                  {"/slow/out", {10, second, 250 * ms}}};
  const Census census = check_samples(room.path("run.mcap"), run, schedules);
  for (const auto& [topic, schedule] : schedules) {
    CHECK(census.topics.at(topic).first == schedule.delay);
  }

  const auto replaying = room.start({"replay", "run.mcap", "--json"});
  check_flat(follow_footprints(replaying->pid()), 1);
  const Json replay = summary_of(*replaying);
  fmt::print("  replay: identical {}, {} samples, {:.1f} s\n", replay["identical"].dump(),
             replay["samples"].dump(), replay["timing"]["wall"].get<double>());
  CHECK(replay["identical"] == true);
  CHECK(replay["complete"] == true);
  CHECK(replay["hash"] == run["hash"]);
  check_replay(room, run, {"--from", std::to_string(seconds - seconds / 100)});
}

TEST_CASE("ten minutes of real time under load") {
  const int seconds = setting("KINEGRAPH_ENDURANCE_REAL", 600);
  const int niceness = setting("KINEGRAPH_ENDURANCE_NICE", 0);
  fmt::print("{} s of real time\n", seconds);
  const Room room;
  const Viewer viewer(
      room, {"rehearse", source_path("graphs/crane"), "--rig-set",
             fmt::format("duration={}", seconds), "--record", "run.mcap", "--inspect", "--json"});
  std::optional<Load> load(std::in_place, room.path("load"), niceness);
  auto watching = std::async(std::launch::async, watch, std::cref(viewer), (seconds - 2) * second);
  // A run keeps the last 30 s of each plot, so the first fifth must be longer than that.
  const bool is_warm = seconds >= 200;
  if (!is_warm) {
    fmt::print("  memory is NOT judged in less than 200 s\n");
  }
  check_flat(follow_footprints(viewer.process->pid()), 4,
             is_warm);  // with rig, guardian, inspector
  const Watched seen = watching.get();
  std::array<double, 2> averages{};
  getloadavg(averages.data(), 2);
  fmt::print("  load: nice {}, {} MB/s to the disk; load average {:.1f} over 5 minutes\n", niceness,
             load->bytes_written() / 1'000'000 / seconds, averages[1]);
  CHECK(load->bytes_written() > 0);
  load.reset();

  const Json run = summary_of(*viewer.process);
  const Json& timing = run["timing"];
  fmt::print("  priority {}, lateness {}, {} overruns, {} trips, counts {}\n",
             timing["priority"].dump(), timing["lateness"].dump(), timing["overruns"].dump(),
             run["trips"].dump(), run["counts"].dump());
  CHECK(run["time"] == seconds);
  CHECK(run["trips"] == 0);
  const Census census = check_samples(room.path("run.mcap"), run, rehearsal_schedules());
  check_device(census, run, "camera", "swing", 30 * ms);
  check_device(census, run, "motors", "angle", 4 * ms);

  const std::int64_t due = (seen.last - seen.first) / ms + 1;
  fmt::print("  viewer: {} frames, {} samples of {} due, {} in gaps; {} tunings, {} recorded\n",
             seen.frames, seen.samples, due, seen.in_gaps, seen.tunings, census.tunings.size());
  CHECK(seen.first < 5 * second);
  CHECK(seen.last == seconds * second - ms);
  CHECK(seen.samples <= due);
  CHECK(seen.samples + seen.in_gaps >= due);
  REQUIRE(!census.tunings.empty());
  CHECK(census.tunings.back() == seen.last_tuning);
  check_replay(room, run);
}

TEST_CASE("a disk that stalls loses just what is reported") {
  fmt::print("12 s of real time, with a disk that stalls\n");
  const Room room;
  REQUIRE(mkfifo(room.path("pipe").c_str(), 0600) == 0);
  const auto running =
      room.start({"rehearse", source_path("graphs/crane"), "--rig-set", "duration=12", "--record",
                  "pipe", "--record-buffer", "1", "--json"});
  {
    std::ifstream pipe(room.path("pipe"), std::ios::binary);
    std::ofstream file(room.path("run.mcap"), std::ios::binary);
    std::string block(1'000'000, '\0');
    for (int stall = 0; stall < 2; ++stall) {
      file.write(block.data(), pipe.read(block.data(), std::ssize(block)).gcount());
      std::this_thread::sleep_for(std::chrono::seconds(3));
    }
    file << pipe.rdbuf();
  }
  const Json run = summary_of(*running);
  REQUIRE(!gaps_of(run).empty());
  const Census census = check_samples(room.path("run.mcap"), run, rehearsal_schedules());
  check_replay(room, run);

  // Had the run kept quiet, the count would have told.
  const Census untold = take_census(room.path("run.mcap"), rehearsal_schedules(), {}, 12 * second);
  const std::int64_t lost = untold.topics.at("/speed/out").lost_elsewhere;
  CHECK(lost > 1000);
  CHECK(lost == census.topics.at("/speed/out").lost_in_gaps);
}
