// Where tests find files, and where they may write some.
#pragma once

#include <string>
#include <string_view>

namespace kgtest {

std::string source_path(std::string_view relative);
std::string build_path(std::string_view relative);

/// Whether KINEGRAPH_TEST_DATA names the folder of real recordings. A test that needs it is
/// written TEST_CASE("..." * doctest::skip(!kgtest::has_data())).
bool has_data();
std::string data_path(std::string_view relative);

std::string read_file(const std::string& path);

/// A new folder, removed with all in it when this goes.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::string& path() const { return path_; }
  std::string path(std::string_view name) const;
  /// Makes the folders on the way too. Returns the file's path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::string path_;
};

}  // namespace kgtest
