#include <kinegraph/node.hpp>

#include "nodes/shared/conventions/reset_hold.hpp"
#include "nodes/task/builder.hpp"

namespace {

/// A state machine that the graph file describes: see docs/state-machine.md.
struct StateMachine {
  task::Description description;
  kg::Output<std::uint32_t> current{"state", "the state's place in `states`, from 0"};
  kg::Output<double> elapsed{"elapsed", "since the state was entered", kg::unit("s")};
  kg::Output<kg::Array<bool>> ignored{
      "ignored", "for each command, whether it came in vain; published only when one did"};
  task::NamedPorts ports;
  stock::ResetHold control{stock::OnArm::reset};

  kg::StateArray<double> slots{"slots", "the time, inputs and outputs that expressions read"};
  kg::StateArray<kg::Time> timers{"timers", "how long each transition's condition has held"};
  kg::StateArray<task::Command> commands{"command_levels", "the last level of each command"};
  kg::StateArray<task::Change> changes{"changes", "what this step did to each output"};
  kg::Counter ignored_commands{"ignored_commands", "commands that no transition took"};
  kg::Counter failed_steps{"failed_steps", "steps at which an expression gave no number"};

  task::Machine machine;

  struct State {
    stock::ResetHold::State control;
    task::Position position;
    kg::Time last_step = 0;
  };

  void configure(kg::Setup setup) {
    machine = task::build(setup, description, ports);
    setup.set_length(ignored, std::max<std::size_t>(ports.commands.size(), 1));
    slots.resize(machine.slots);
    timers.resize(machine.timers);
    commands.resize(ports.commands.size());
    changes.resize(ports.outputs.size());
  }

  void on_arm(State& state) const { control.on_arm(state.control); }

  void step(State& state, kg::Tick tick) const {
    read_inputs();
    read_commands();
    std::fill(changes.begin(), changes.end(), task::Change{});
    task::Step work{machine, state.position, *slots, *timers, *commands, *changes};
    const stock::Turn turn = control.begin(state.control, tick);
    if (turn.restart) {
      work.restart();
    } else if (!turn.held) {
      work.advance(tick.now - state.last_step);
    }
    state.last_step = tick.now;
    if (work.complaint != nullptr) {
      failed_steps.add();
      tick.trip(work.complaint);
    }
    current.publish(state.position.state);
    elapsed.publish(kg::seconds(state.position.elapsed));
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (changes[i].set || !*description.outputs[i].event) {
        ports.outputs[i].publish(slots[machine.outputs[i].slot]);
      }
    }
    report_ignored();
  }

  void read_inputs() const {
    std::size_t required = 0;
    std::size_t optional = 0;
    for (std::size_t i = 0; i < machine.input_slots.size(); ++i) {
      const kg::Input<kg::Values>& port =
          *description.inputs[i].optional ? ports.optional[optional++] : ports.required[required++];
      double* const flags =
          std::copy((*port).begin(), (*port).end(), &slots[machine.input_slots[i]]);
      flags[0] = port.present() ? 1 : 0;
      flags[1] = port.fresh() ? 1 : 0;
    }
  }

  void read_commands() const {
    for (std::size_t i = 0; i < commands.size(); ++i) {
      const kg::Input<bool>& port = ports.commands[i];
      commands[i].given = false;
      commands[i].taken = false;
      if (!port.present()) {
        continue;
      }
      if (!port.stands_in()) {
        for (const kg::Sample<bool> sample : port.samples()) {
          commands[i].observe(sample.value);
        }
      } else if (*port) {
        // A false that stands in is passed over: else a switch that stayed on while its link was
        // down would give a command when the link came back.
        commands[i].observe(true);
      }
    }
  }

  void report_ignored() const {
    const auto in_vain = [](const task::Command& command) {
      return command.given && !command.taken;
    };
    if (const auto count = std::count_if(commands.begin(), commands.end(), in_vain); count > 0) {
      ignored_commands.add(count);
      std::transform(commands.begin(), commands.end(), ignored.write().begin(), in_vain);
    }
  }
};

KINEGRAPH_NODE(
    StateMachine, "task.state_machine",
    "A state machine whose states, conditions, timeouts and outputs are in the graph file");

}  // namespace
