// Types for parameters that the standard library has no name for.
#pragma once

#include <cstddef>
#include <kinegraph/declare.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kg {

/// A time, rounded to the nanosecond so that it compares exactly with Tick::now.
struct Duration {
  Time ns = 0;

  double seconds() const { return kg::seconds(ns); }
};

/// A file name, already resolved against the graph file that gave it.
struct Path {
  std::string text;
};

/// A number or a list of numbers. One number stands for every element.
class Numbers {
 public:
  std::size_t size() const { return size_; }
  double operator[](std::size_t index) const { return size_ == 1 ? only_ : list_[index]; }

  void resize(std::size_t size) {
    size_ = size;
    list_.resize(size == 1 ? 0 : size);
  }
  void set(std::size_t index, double value) { (size_ == 1 ? only_ : list_[index]) = value; }

 private:
  std::size_t size_ = 1;
  double only_ = 0;  // Apart from the list, so that a scalar costs no pointer chase.
  std::vector<double> list_;
};

/// Written as a list of rows. A flat list is one row, and a number is one cell.
struct Matrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> cells;  // row by row

  double operator()(std::size_t row, std::size_t column) const {
    return cells[row * columns + column];
  }
};

/// Any JSON value, for a parameter that no other type describes. The node checks it.
struct Value {
  enum class Kind { none, boolean, number, text, list, record };

  Kind kind = Kind::none;
  double number = 0;  // also 0 or 1 for a bool
  std::string text;
  std::string key;           // its name within a record
  std::vector<Value> items;  // a record's are sorted by key

  const Value* find(std::string_view name) const {
    for (const Value& item : items) {
      if (item.key == name) {
        return &item;
      }
    }
    return nullptr;
  }
};

}  // namespace kg
