// Usage: cart controller.json
// A program that has its own loop and its own cart, here a simulated one, and a graph to control
// it.
#include <cstdio>
#include <kinegraph/graph.hpp>

int main(int argc, char** argv) try {
  kg::Graph controller(argc > 1 ? argv[1] : "controller.json");
  double position = 0;

  controller.set("target", 0.3);
  while (controller.time() < 2) {
    controller.set("position", position);
    controller.step();
    position += controller.get("speed") * controller.period();
  }
  std::printf("the cart is at %.4f m\n", position);

  // The sensor falls silent on the way back, so the guards stop the cart.
  controller.set("target", 0);
  controller.step_to(2.1);
  for (const std::string& message : controller.take_messages()) {
    std::puts(message.c_str());
  }
  std::printf("the speed is %g m/s\n", controller.get("speed"));
  return 0;
} catch (const kg::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
