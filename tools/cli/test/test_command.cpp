#include "tools/cli/test/test_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "runtime/run/run.hpp"
#include "tools/cli/batch/in_order.hpp"
#include "tools/cli/shared/flag_values.hpp"
#include "tools/cli/shared/output_files.hpp"
#include "tools/cli/shared/stop_signals.hpp"
#include "tools/cli/shared/terminal.hpp"
#include "tools/cli/test/junit.hpp"
#include "tools/cli/test/search.hpp"

namespace kinegraph::cli {
namespace {

using Kind = Verdict::Kind;

struct KindWords {
  Kind kind;
  const char* on_its_line;
  const char* in_the_summary;
};

constexpr std::array<KindWords, 5> kind_words{{{Kind::passed, "pass", "passed"},
                                               {Kind::failed, "FAIL", "failed"},
                                               {Kind::broken, "ERROR", "broken"},
                                               {Kind::faulted, "FAULT", "faulted"},
                                               {Kind::skipped, "skip", "skipped"}}};

std::string record_text(const TestRecord& record) {
  const Verdict& verdict = record.verdict;
  std::string text = fmt::format("{:5}  {}: {}\n",
                                 kind_words.at(static_cast<std::size_t>(verdict.kind)).on_its_line,
                                 printable(record.path), printable(verdict.summary));
  for (std::string_view rest = verdict.details; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    text += fmt::format("         {}\n", printable(line));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return text;
}

class Tester {
 public:
  explicit Tester(const TestArguments& arguments) : arguments_(arguments) {}

  ExitStatus run() {
    if (!prepare()) {
      print_error(errors_.text());
      return ExitStatus::bad_input;
    }
    const std::atomic<bool>& stop = catch_stop_signals();
    settings_.stop = &stop;
    work_in_order(
        candidates_.size(), arguments_.threads, [&] { return stop.load(); },
        [&](std::uint64_t index) -> InTurn {
          const Candidate& candidate = candidates_[index];
          return [this, &candidate, record = test(candidate, false)] {
            take(record.verdict.kind == Kind::must_wait ? test(candidate, true) : record);
          };
        });
    if (const std::size_t left = candidates_.size() - finished_; left > 0) {
      // As a result of its own, so that the JUnit file does not look like a success either.
      take({"kinegraph test", {Kind::faulted, "stopped, with " + plural(left, "file") + " to go"}});
    }
    const ExitStatus status = conclude();
    return write_junit() ? status : ExitStatus::fault;
  }

 private:
  bool prepare() {
    settings_.plugins = arguments_.plugins;
    settings_.tolerance = read_tolerance(arguments_.tolerance, errors_);
    candidates_ = find_candidates(arguments_.paths, errors_);
    Documents documents;
    Registry registry(documents);
    for (const std::string& plugin : arguments_.plugins) {
      registry.add(plugin, {});
    }
    errors_.merge(documents.diagnostics);
    if (arguments_.junit && !errors_.failed()) {
      if (const std::string cause = junit_.emplace(*arguments_.junit).objection({});
          !cause.empty()) {
        errors_.error({}, cause);
        return false;
      }
      for (const Candidate& candidate : candidates_) {
        protect(candidate.path);
      }
    }
    return !errors_.failed();
  }

  void protect(const std::string& input) {
    if (junit_ && junit_->is_same_file_as(input)) {
      errors_.error({}, fmt::format("{} is a file that the tests use, so it is not overwritten",
                                    quote(junit_->path())));
    }
  }

  TestRecord test(const Candidate& candidate, bool in_turn) const {
    const Time start = monotonic_now();
    Verdict verdict;
    if (!candidate.unreadable.empty()) {
      verdict = {Kind::broken, "cannot read it: " + candidate.unreadable};
    } else if (candidate.is_recording) {
      verdict = test_recording(candidate.path, settings_);
    } else {
      verdict = test_graph(candidate, settings_, in_turn);
    }
    if (candidate.was_named && verdict.kind == Kind::no_test) {
      verdict.kind = Kind::broken;
    }
    return {candidate.path, std::move(verdict), kg::seconds(monotonic_now() - start)};
  }

  void take(const TestRecord& record) {
    for (const std::string& input : record.verdict.inputs) {
      protect(input);
    }
    finished_ += record.verdict.kind == Kind::stopped ? 0 : 1;
    if (record.verdict.kind != Kind::stopped && record.verdict.kind != Kind::no_test) {
      say(record_text(record));
      records_.push_back(record);
    }
  }

  void say(const std::string& text) const {
    (arguments_.junit == "-" ? print_error : print)(text);
    std::fflush(stdout);
  }

  ExitStatus conclude() const {
    std::vector<std::string> counts;
    for (const KindWords& words : kind_words) {
      if (const std::size_t count = count_of(records_, words.kind); count > 0) {
        counts.push_back(fmt::format("{} {}", count, words.in_the_summary));
      }
    }
    if (!records_.empty()) {
      say(fmt::format("{}: {}\n", plural(records_.size(), "test"), joined(counts, ", ")));
    }
    const auto any = [&](Kind kind) { return count_of(records_, kind) > 0; };
    if (any(Kind::faulted)) {
      return ExitStatus::fault;
    }
    if (any(Kind::passed) || any(Kind::failed)) {
      return any(Kind::failed) || any(Kind::broken) ? ExitStatus::check_failed : ExitStatus::fine;
    }
    print_error(any(Kind::broken) ? "kinegraph: nothing was tested, because of the errors above\n"
                                  : "kinegraph: nothing was tested; a test is a graph with "
                                    "\"checks\" and no device, or a "
                                    "recording that kinegraph made\n");
    return ExitStatus::bad_input;
  }

  bool write_junit() {
    if (junit_ && !errors_.failed()) {
      junit_->begin();
      junit_->write(junit_xml(records_));
      junit_->close();
      if (!junit_->error().empty()) {
        errors_.error({}, junit_->error());
      }
    }
    print_error(errors_.text());
    return !errors_.failed();
  }

  const TestArguments& arguments_;
  Diagnostics errors_;
  TestSettings settings_;
  std::vector<Candidate> candidates_;
  std::optional<OutputFile> junit_;
  std::vector<TestRecord> records_;
  std::size_t finished_ = 0;
};

}  // namespace

int test_command(const TestArguments& arguments) {
  return static_cast<int>(Tester(arguments).run());
}

}  // namespace kinegraph::cli
