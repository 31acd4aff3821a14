#include <doctest/doctest.h>

#include <filesystem>

#include "tests/fuzz/json_mutation.hpp"
#include "tests/fuzz/target.hpp"
#include "tests/support/files.hpp"
#include "tools/inspector/edit/json_text.hpp"

TEST_CASE("every fuzz target takes its seeds, and its properties hold for them and their halves") {
  for (const auto& [name, target] : fuzz::targets()) {
    const fuzz::Inputs seeds = target.seeds();
    const std::string& target_name = name;
    CAPTURE(target_name);
    CHECK(!seeds.empty());
    for (const std::string& seed : seeds) {
      INFO(seed.substr(0, 200));
      CHECK(target.check(seed));
      CHECK_NOTHROW(target.check(std::string_view(seed).substr(0, seed.size() / 2)));
    }
  }
}

TEST_CASE("what fuzzing once found stays mended") {
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(kgtest::source_path("tests/fuzz/findings"))) {
    const std::string name = entry.path().parent_path().filename();
    // That target is left out of a build without OpenCV.
    if (entry.is_regular_file() && (name != "calibration" || fuzz::targets().contains(name))) {
      INFO(entry.path().string());
      CHECK_NOTHROW(fuzz::targets().at(name).check(kgtest::read_file(entry.path())));
    }
  }
}

TEST_CASE("mutated JSON is other JSON") {
  const std::string text = R"({"a": [1, {"b": "c", "d": null}], /* note */ "e": {}})";
  const fuzz::JsonMutator mutator({text});
  int changed = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    const std::string mutated = mutator.mutate(text, seed * 2654435761U);
    CHECK_MESSAGE(kinegraph::edit::is_json(mutated), mutated);
    changed += mutated != text ? 1 : 0;
  }
  CHECK(changed > 100);
}
