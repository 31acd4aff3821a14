#include <kinegraph/node.hpp>

#include "nodes/robots/snake/params.hpp"
#include "nodes/robots/snake/paths.hpp"

namespace snake {

/// The configuration update alone (planning/updater.hpp): a plan from one given reference. It
/// allocates, so give it a latency.
struct UpdaterNode {
  ReferenceInput reference;
  WorldInput world;
  AnswerOutputs outputs;
  ArmParam arm_param;
  RulesParams rules_params;
  Arm arm;
  Rules rules;

  void configure(kg::Setup setup) {
    arm = arm_param.read(setup);
    rules = rules_params.read(setup, arm);
    reference.configure(setup, arm);
    outputs.configure(setup, arm);
  }

  void step(kg::Tick tick) const {
    const Hints hints{.reference = reference.read(arm, tick)};
    const Answer answer = plan({arm, *world, rules}, hints.reference.back(),
                               {.attempts = 0, .lattice_width = 0}, hints);
    if (answer.finding != Finding::found) {
      tick.warn(explain(answer.finding));
    }
    outputs.publish(arm, answer.finding, answer.route);
  }
};

KINEGRAPH_NODE(UpdaterNode, "snake.updater",
               "Bends a reference into a snake arm's plan, until its envelope is clear");

}  // namespace snake
