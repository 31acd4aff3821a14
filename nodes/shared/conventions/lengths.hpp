// How the general nodes match the lengths of their inputs and parameters.
#pragma once

#include <cstddef>
#include <kinegraph/setup.hpp>
#include <optional>
#include <string>

namespace stock {

/// "1 row", "3 rows".
inline std::string count_of(std::size_t count, const char* noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

inline std::size_t size_of(const kg::Numbers& numbers) { return numbers.size(); }
inline std::size_t size_of(const std::optional<kg::Numbers>& numbers) {
  return numbers ? numbers->size() : 1;
}

/// Refuses a parameter that is neither one number nor `length` of them.
template <class T>
void expect_fits(kg::Setup setup, const kg::Param<T>& param, std::size_t length) {
  const std::size_t size = size_of(*param);
  if (size != 1 && size != length) {
    setup.fail(param, "this list has " + count_of(size, "number") + ", but the signal has " +
                          count_of(length, "element") + "; give one number, or one for each");
  }
}

template <class T>
void expect_fits(kg::Setup setup, const kg::Input<kg::Array<T>>& input, std::size_t length) {
  if (input.size() != 1) {
    setup.expect_length(input, length);
  }
}

template <class T>
std::size_t member_size(const kg::Param<T>& param) {
  return size_of(*param);
}

template <class T>
std::size_t member_size(const kg::Input<T>& input) {
  return input.size();
}

/// The length of the first array among these inputs and parameters. The rest are scalars, which
/// stand for every element, or arrays of that length.
template <class... Members>
std::size_t common_length(kg::Setup setup, const Members&... members) {
  std::size_t length = 1;
  ((length = length == 1 ? member_size(members) : length), ...);
  (expect_fits(setup, members, length), ...);
  return length;
}

/// For a node that treats each element of one input alike: a list has one number for each.
template <class... Params>
void match_input(kg::Setup setup, const kg::Input<kg::Values>& input, const Params&... params) {
  const std::size_t length = common_length(setup, input, params...);
  if (length != 1) {
    setup.expect_length(input, length);
  }
}

}  // namespace stock
