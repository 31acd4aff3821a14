// What libFuzzer calls. It leaves flags that begin with two dashes to the program:
//   --list            prints the targets' names
//   --target=NAME     chooses one
//   --seed-into=DIR   writes its seeds and kept findings there first
#include <fmt/format.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <span>

#include "runtime/check/load.hpp"
#include "tests/fuzz/json_mutation.hpp"
#include "tests/fuzz/target.hpp"

#ifdef FMT_HEADER_ONLY
// Debian's fmt was built by GCC, which names this function otherwise than clang does.
template void fmt::detail::vformat_to(fmt::detail::buffer<char>&, fmt::string_view,
                                      fmt::format_args, fmt::detail::locale_ref);
#endif

namespace {

const fuzz::Target* chosen_target = nullptr;
std::optional<fuzz::JsonMutator> json_mutator;

std::string flag_value(std::span<char*> arguments, std::string_view flag) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(flag)) {
      return std::string(argument.substr(flag.size()));
    }
  }
  return {};
}

/// libFuzzer counts only the edges of code that is there when it starts.
void load_plugins() {
  kinegraph::Documents documents;
  kinegraph::Registry registry(documents);
  for (const std::string& path : fuzz::harmless_plugins()) {
    registry.add(path, {});
  }
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): they are libFuzzer's
extern "C" {

// Weak, since the ordinary tests compile this file and have no libFuzzer.
[[gnu::weak]] std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

int LLVMFuzzerInitialize(int* count, char*** words) {
  const std::span arguments(*words, *count);
  if (arguments.size() == 2 && std::string_view(arguments[1]) == "--list") {
    for (const auto& [name, target] : fuzz::targets()) {
      std::puts(name.c_str());
    }
    std::exit(0);
  }
  const std::string name = flag_value(arguments, "--target=");
  if (!fuzz::targets().contains(name)) {
    std::fputs("kinegraph_fuzz: give --target=NAME, with a name from --list\n", stderr);
    std::exit(2);
  }
  chosen_target = &fuzz::targets().at(name);
  load_plugins();
  fuzz::Inputs seeds = chosen_target->seeds();
  if (chosen_target->is_json) {
    json_mutator.emplace(seeds);
  }
  if (const std::string folder = flag_value(arguments, "--seed-into="); !folder.empty()) {
    const fuzz::Inputs kept = fuzz::project_files("tests/fuzz/findings/" + name, "");
    seeds.insert(seeds.end(), kept.begin(), kept.end());
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      std::ofstream(folder + "/seed-" + std::to_string(i), std::ios::binary) << seeds[i];
    }
  }
  return 0;
}

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen_target->check({reinterpret_cast<const char*>(data), size});
  return 0;
}

std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                    unsigned seed) {
  most = std::min(most, std::max(size, chosen_target->longest));
  if (json_mutator && seed % 4 != 0) {
    const std::string changed = json_mutator->mutate({reinterpret_cast<char*>(data), size}, seed);
    if (!changed.empty() && changed.size() <= most) {
      std::copy(changed.begin(), changed.end(), data);
      return changed.size();
    }
  }
  return LLVMFuzzerMutate(data, size, most);
}
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
