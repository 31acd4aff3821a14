#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "runtime/check/load.hpp"
#include "runtime/read/graph_reader.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/run/rig.hpp"
#include "tools/cli/run/run_command.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

/// A rehearsal has no addresses of its own, so whatever sends to one might reach a machine. The
/// type is asked, and not the graph, since a `peer` that is not written has a default.
bool may_send(const NodeType& type) {
  return std::any_of(type.params.begin(), type.params.end(),
                     [](const ParamType& param) { return param.name == "peer"; });
}

/// However it is armed, a rehearsal must never move a real machine. A sensor's driver writes
/// settings to its port, so that is real only if one of the user's `sets` names it.
void refuse_real_devices(Model& model, const std::string& folder,
                         const std::vector<std::string>& sets) {
  for (const Node& node : model.nodes) {
    const Value* const port = node.flat->params.find("port");
    const bool has_port = port != nullptr && port->is_text();
    const std::filesystem::path path = has_port ? port->text : "";
    if (!node.type->is_device() ||
        path.lexically_normal().parent_path() == std::filesystem::path(folder).lexically_normal()) {
      continue;
    }
    const std::string subject = node.flat->subject().text();
    const bool is_sensor = node.type->raw.kind == KG_KIND_SOURCE;
    const auto names_it = [&](const std::string& set) {
      return std::filesystem::path(set.substr(set.find('=') + 1)).filename() == path.filename();
    };
    if (is_sensor && !may_send(*node.type) &&
        (!has_port || std::any_of(sets.begin(), sets.end(), names_it))) {
      model.diagnostics().warning(node.flat->place,
                                  subject + " is not on a port of the rig, so it may be real");
    } else {
      model.diagnostics().error(
          node.flat->place,
          fmt::format("{} would {} a real device; take its \"port\" from a parameter that is "
                      "named NAME_port in both this graph and the rig{}",
                      subject, is_sensor ? "open" : "drive",
                      is_sensor && has_port ? ", or name the real port with --set" : ""));
    }
  }
}

class Rehearsal {
 public:
  explicit Rehearsal(const RehearseArguments& arguments)
      : arguments_(arguments), run_(arguments.run) {
    std::filesystem::path hardware = run_.graph;
    std::error_code ignored;
    if (std::filesystem::is_directory(hardware, ignored)) {
      hardware /= "hardware.json";
    }
    run_.graph = hardware;
    rig_graph_ = arguments.rig.value_or(hardware.replace_filename("rig.json"));
  }

  int rehearse() {
    if (!read_rig()) {
      return static_cast<int>(ExitStatus::bad_input);
    }
    run_.sets.insert(run_.sets.begin(), port_sets_.begin(), port_sets_.end());
    bool started = false;
    const auto start_rig = [&](Model& model) {
      refuse_real_devices(model, rig_.folder(), arguments_.run.sets);
      if (!model.diagnostics().failed()) {
        started = rig_.start(rig_arguments(), ports_);
        if (!started) {
          model.diagnostics().error(
              {}, fmt::format("the rig {} did not make all of its ports", quote(rig_graph_)));
        }
      }
    };
    const int status = run_command(run_, {start_rig, run_.length ? std::nullopt : duration_});
    const bool ran = status != static_cast<int>(ExitStatus::bad_input);
    if (ran) {
      usleep(300'000);  // The rig shows what the safe commands do.
    }
    const int rig_status = rig_.stop();
    if (ran || !started) {
      const bool shares_output = !run_.json && run_.csv != "-";
      (shares_output && ran ? print : print_error)(rig_.output());
    }
    return ran ? std::max(status, rig_status) : status;
  }

 private:
  /// From the files alone. What is wrong with them is left for `read_rig` to report.
  void name_ports() {
    Documents documents;
    const FlatGraph rig = read_graph(rig_graph_, arguments_.rig_sets, documents);
    const Value* const params = rig.uses.empty() ? nullptr : rig.uses.front().file->find("params");
    for (const std::string_view name :
         params != nullptr ? params->keys() : std::vector<std::string_view>()) {
      if (name.ends_with("_port")) {
        ports_.push_back(fmt::format("{}/{}", rig_.folder(), name));
        port_sets_.push_back(fmt::format("{}={}", name, ports_.back()));
      }
    }
  }

  /// It is judged with the ports that it will be given.
  bool read_rig() {
    name_ports();
    std::vector<std::string> sets = arguments_.rig_sets;
    sets.insert(sets.end(), port_sets_.begin(), port_sets_.end());
    const std::unique_ptr<Model> rig = load_model(rig_graph_, {sets});
    Diagnostics& diagnostics = rig->diagnostics();
    if (!diagnostics.failed() && ports_.empty()) {
      print_error(fmt::format("{}: a rig needs a parameter NAME_port for each emulated device\n",
                              printable(rig_graph_)));
      return false;
    }
    if (!diagnostics.failed()) {
      refuse_real_devices(*rig, rig_.folder(), arguments_.rig_sets);
    }
    if (diagnostics.failed()) {
      print_error(diagnostics.text());
    }
    duration_ = rig->flat.duration;
    return !diagnostics.failed();
  }

  std::vector<std::string> rig_arguments() const {
    std::vector<std::string> words{"run", "--for=1000000s", "--spin=1us", "--seed=" + run_.seed,
                                   fmt::format("--priority={}", run_.priority)};
    if (run_.no_lock) {
      words.emplace_back("--no-lock");
    }
    if (arguments_.rig_csv) {
      words.push_back("--csv=" + *arguments_.rig_csv);
    }
    for (const auto* sets : {&arguments_.rig_sets, &port_sets_}) {
      for (const std::string& set : *sets) {
        words.push_back("--set=" + set);
      }
    }
    words.insert(words.end(), {"--", rig_graph_});
    return words;
  }

  const RehearseArguments& arguments_;
  RunArguments run_;
  std::string rig_graph_;
  std::optional<Time> duration_;
  std::vector<std::string> ports_;
  std::vector<std::string> port_sets_;
  Rig rig_;
};

}  // namespace

int rehearse_command(const RehearseArguments& arguments) { return Rehearsal(arguments).rehearse(); }

}  // namespace kinegraph::cli
