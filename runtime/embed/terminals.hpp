// The samples that pass between a program and its graph.
#pragma once

#include "runtime/embed/embedding.hpp"
#include "runtime/execute/instance.hpp"

namespace kinegraph::embed {

/// Only a failure, which is a kg::Error, allocates once it is attached.
class Terminals : public Witness {
 public:
  /// A part of an output's newest sample.
  struct Part {
    std::string_view name;
    Shape shape;
    const std::byte* value = nullptr;  // nullptr if there is no sample
    bool is_new = false;

    std::span<const std::byte> bytes() const;
    void read(std::span<double> numbers) const;
  };

  /// Before the graph is planned: gives the program's two nodes their behaviour.
  explicit Terminals(const Embedding& embedding);
  void attach(Instance& instance);

  std::vector<kg::Graph::Port> inputs() const;
  std::vector<kg::Graph::Port> outputs() const;

  void set(std::string_view input, std::span<const double> numbers);
  void set_bytes(std::string_view input, std::span<const std::byte> bytes);
  Part get(std::string_view output) const;

  void forget_news();
  /// Copies what the reader's wires now hold.
  void after_nodes() override;
  void before_hooks() override {}

 private:
  struct Feed {
    std::string_view name;
    Shape shape;
    Bytes value;
    Slot slot{};
    bool waits = false;
  };
  struct Copy {
    std::string_view name;
    std::size_t index;  // among the reader's inputs
    Shape shape;
    Bytes value;
    kg_stamp stamp{KG_NEVER, 0};
    bool is_new = false;
  };

  static int publish(void* node, void* state, const kg_tick* tick);

  const Embedding& embedding_;
  const Instance* instance_ = nullptr;
  std::vector<Feed> feeds_;  // both in order of name
  std::vector<Copy> copies_;
};

inline std::size_t numbers_in(const Shape& shape) { return shape.length * shape.type->scalars; }

}  // namespace kinegraph::embed
