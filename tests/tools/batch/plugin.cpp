// Nodes for the tests of `sweep` and `test`.
#include <fstream>
#include <kinegraph/node.hpp>

/// Adds its `mark` to a file at each step.
struct Log {
  kg::Input<double> in{"in", ""};
  kg::Param<kg::Path> file{"file", ""};
  kg::Param<int> mark{"mark", "", kg::defaults_to(0)};

  void step() const { std::ofstream(file->text, std::ios::app) << *mark; }
};
KINEGRAPH_NODE(Log, "batch.log", kg::sink);

struct Tenth {
  kg::Input<double> in{"in", ""};
  kg::Output<double> out{"out", ""};

#ifdef REWRITTEN
  void step() const { out.publish(*in * 0.1); }
#else
  void step() const { out.publish(*in / 10); }
#endif
};
KINEGRAPH_NODE(Tenth, "batch.tenth");
