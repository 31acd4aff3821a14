#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "tools/cli/batch/scenario.hpp"
#include "tools/cli/shared/terminal.hpp"
#include "tools/cli/test/verdict.hpp"

namespace kinegraph::cli {
namespace {

/// For a file that does not parse: whether it was meant to be a graph, in whatever encoding.
bool resembles_graph(const std::string& path) {
  std::string text(std::size_t{1} << 20U, '\0');
  std::ifstream file(path, std::ios::binary);
  text.resize(file.read(text.data(), static_cast<std::streamsize>(text.size())).gcount());
  std::erase_if(text, [](char c) { return c <= ' ' || c > '~' || c == '"' || c == '\''; });
  const auto has = [&](const char* key) { return text.find(key) != std::string::npos; };
  // One that is empty, or cut within its first key, may have been a graph.
  return std::string_view("{kinegraph").starts_with(text) || has("kinegraph:") ||
         has("{kinegraph") || has("nodes:{");
}

/// Nothing if the file is a graph, sound or not.
std::optional<Verdict> verdict_on_other_json(const Candidate& file) {
  Documents documents;
  const Value& root = documents.load(file.path, {});
  if (root.is_invalid()) {
    if (file.was_named || resembles_graph(file.path)) {
      return std::nullopt;
    }
    return Verdict{Verdict::Kind::skipped, "it cannot be read as JSON, and looks like no graph"};
  }
  const Value* nodes = root.is_record() ? root.find("nodes") : nullptr;
  if ((root.is_record() && root.find("kinegraph") != nullptr) ||
      (nodes != nullptr && nodes->is_record() && root.find("checks") != nullptr)) {
    return std::nullopt;
  }
  return Verdict{Verdict::Kind::no_test, R"(it is no graph, since it lacks the key "kinegraph")"};
}

/// Whether all that is wrong is what a graph that includes it would give: a rate, or a parameter.
bool only_lacks_a_parent(const Diagnostics& diagnostics) {
  return std::all_of(diagnostics.all().begin(), diagnostics.all().end(),
                     [](const Diagnostic& item) {
                       return !item.is_error || item.cause.ends_with(" has no rate") ||
                              item.hint.starts_with("give it with --set");
                     });
}

Verdict verdict_on_errors(Model& model) {
  const std::vector<Diagnostic>& all = model.diagnostics().all();
  const auto first =
      std::find_if(all.begin(), all.end(), [](const Diagnostic& item) { return item.is_error; });
  return {Verdict::Kind::broken, printable(first->cause)};
}

/// Nothing if the graph is to be run.
std::optional<Verdict> verdict_without_running(const Scenario& scenario) {
  Model& model = scenario.model();
  const bool has_inputs = model.flat.open_input != nullptr;
  const bool has_checks = !model.flat.checks.empty();
  if (scenario.failed() &&
      !((has_inputs || !has_checks) && only_lacks_a_parent(model.diagnostics()))) {
    return verdict_on_errors(model);
  }
  if (has_inputs || scenario.failed()) {
    return Verdict{Verdict::Kind::no_test, "it is a subgraph, which cannot run alone"};
  }
  if (const Node* device = scenario.device()) {
    return Verdict{Verdict::Kind::skipped, device->flat->subject().text() + " is a device"};
  }
  if (!has_checks) {
    return Verdict{Verdict::Kind::no_test, R"(it has no "checks")"};
  }
  if (!scenario.ends()) {
    return Verdict{Verdict::Kind::broken, R"(it has checks but no end; give it a "duration")"};
  }
  return std::nullopt;
}

Verdict verdict_on_run(const ScenarioResult& result) {
  if (result.stopped) {
    return {Verdict::Kind::stopped, ""};
  }
  std::string details;
  std::size_t passed = 0;
  for (const CheckResult& check : result.checks) {
    passed += check.passed ? 1 : 0;
    details += check.passed ? "" : check_text(check) + '\n';
  }
  for (const std::string& warning : result.warnings) {
    details += warning + '\n';
  }
  static_assert(static_cast<int>(Verdict::Kind::faulted) == static_cast<int>(ExitStatus::fault));
  return {static_cast<Verdict::Kind>(result.status),
          !result.trouble.empty()
              ? result.trouble
              : fmt::format("{} of {} passed", passed, plural(result.checks.size(), "check")),
          details};
}

}  // namespace

Verdict test_graph(const Candidate& file, const TestSettings& settings, bool in_turn) {
  if (std::optional<Verdict> other = verdict_on_other_json(file)) {
    return *other;
  }
  LoadOptions load;
  load.plugins = settings.plugins;
  const Scenario scenario(file.path, load);
  std::optional<Verdict> verdict = verdict_without_running(scenario);
  if (!verdict && scenario.sink() != nullptr && !in_turn) {
    return {Verdict::Kind::must_wait, ""};
  }
  if (!verdict) {
    RunOptions options;
    options.stop = settings.stop;
    verdict = verdict_on_run(scenario.run(options));
  }
  if (verdict->kind != Verdict::Kind::no_test) {
    verdict->details.insert(0, scenario.model().diagnostics().text());
  }
  verdict->inputs = scenario.model().documents.input_files;
  return *verdict;
}

}  // namespace kinegraph::cli
